"""The `run:` scripts of GitHub workflows."""

import pytest

from faxp.errors import Span
from faxp_ls.analysis.judging import judge
from faxp_ls.document.source_map import Replacement
from support.hosts import found, read

NAME = ".github/workflows/a.yml"
TEST = '# match: "a"'


def workflow(steps, job="runs-on: ubuntu-latest"):
    indented = "".join(f"      {line}\n" for line in steps.splitlines())
    return f"on: push\njobs:\n  é:\n    {job}\n    steps:\n{indented}"


@pytest.mark.parametrize("saved", ["{}", "\ufeff{}", "crlf"])
def test_a_test_in_a_block_is_run(faxp, tmp_path, saved):
    text = workflow('- run: |\n    [[ "$TAG" =~ ^v[0-9]+$ ]] && echo final\n    # reject: "v2"')
    (path := tmp_path / NAME).parent.mkdir(parents=True)
    path.write_bytes(
        (text.replace("\n", "\r\n") if saved == "crlf" else saved.format(text)).encode()
    )
    status, output, *_ = faxp("check", path)
    assert status == 1
    assert "0 passed, 1 failed" in output


@pytest.mark.parametrize(
    "steps",
    [
        f"- run: grep -E 'a+' f\n  {TEST}",
        f"- run: grep -E 'a+' f {TEST}",
        f"- run: \"grep -E 'a+' f\"\n  {TEST}",
        f"- run: >-\n    grep -E\n    'a+' f\n  {TEST}",
        f"- run: |\n    grep -E 'a+' f\n  {TEST}\n- run: echo",
        f"- run: |\n    grep -E \\\n      'a+' ${{{{ inputs.file }}}}\n    {TEST}",
        f"- run: |\n    cat <<E\n    grep b\n    E\n    grep -E 'a+' f\n    {TEST}",
        f"- run: if grep (\n- shell: bash -e {{0}}\n  run: |\n    grep -E 'a+'\n    {TEST}",
    ],
)
def test_each_form_of_script_is_read(steps):
    document = read(NAME, workflow(steps))
    assert found(document) == "ere search /a+/"
    assert [judge(case).matches for case in document.tests] == [True]
    assert not document.diagnostics


@pytest.mark.parametrize(
    ("steps", "job", "cause"),
    [
        ("- run: grep '${{ inputs.p }}'", "runs-on: x", "${{ inputs.p }}"),
        ('- run: grep "a${{ inputs.p }}"', "runs-on: x", "${{ inputs.p }}"),
        ("- run: p=a\n- run: grep $p", "runs-on: x", "$p"),
        ("- run: grep '[a-z]'", "env: {LANG: et_EE.UTF-8}", "LANG=et_EE"),
        ("- run: grep a", "runs-on: macos-14", "macOS"),
    ],
)
def test_what_the_workflow_leaves_open_is_undecided(steps, job, cause):
    [case] = read(NAME, workflow(f"{steps}\n  {TEST}", job)).tests
    assert cause in judge(case).why_undecided


@pytest.mark.parametrize(
    ("steps", "job"),
    [
        (f"- shell: pwsh\n  run: |\n    grep a\n    {TEST}", "runs-on: x"),
        (f"- run: |\n    grep a\n    {TEST}", "runs-on: windows-latest"),
        (f"- run: |\n    grep a\n    {TEST}", "defaults: {run: {shell: python}}"),
        (f"- run: |\n    echo a\n    {TEST}", "runs-on: x"),
        (f"- run: 'grep ''a'''\n  {TEST}", "runs-on: x"),
    ],
)
def test_a_test_that_is_not_run_is_reported(steps, job):
    document = read(NAME, workflow(steps, job))
    assert not document.rules
    assert ["is not run" in each.message for each in document.diagnostics] == [True]


def test_an_edit_never_rewrites_an_expression():
    [rule] = read(NAME, workflow("- run: sed 's/a/${{ inputs.b }}/'")).rules
    assert rule.pattern.rewritten([Replacement(Span(0, 1), "c")]) is None


def test_only_workflows_and_actions_have_scripts():
    action = "runs:\n  using: composite\n  steps:\n    - shell: bash\n      run: grep a\n"
    assert found(read("action.yml", action)) == "bre search /a/"
    assert found(read("other.yml", workflow("- run: grep a"))) == ""


def test_a_test_that_is_not_run_is_counted():
    document = read(NAME, workflow(f"- shell: pwsh\n  run: |\n    grep a\n    {TEST}"))
    assert len(document.unrun) == 1
