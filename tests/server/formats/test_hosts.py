"""Patterns in Go, Rust, Java, C#, Ruby, PHP, the shell and markup."""

import pytest

from faxp.errors import Span
from faxp_ls.document.lines import Lines
from faxp_ls.document.source_map import Replacement
from support.hosts import found, read, rewritten

GO = 'package a\nimport "regexp"\n{}'
JAVA = "class A {{ {} }}"


@pytest.mark.parametrize(
    ("name", "code", "expected"),
    [
        ("a.go", GO.format('var a = regexp.MustCompile("\\\\d+")'), r"go search /\d+/"),
        ("a.go", GO.format('const p = `a`\nvar a = regexp.MustCompile("^" + p)'), "go search /^a/"),
        ("a.go", 'package a\nimport re "x/regexp"\nvar a = re.MustCompile(`b`)', "go search /b/"),
        ("a.go", GO.format('var a = regexp.MustCompile(fmt.Sprintf("%s+", "b"))'), "go search /b+/"),
        ("a.go", GO.format("func f(p string) { regexp.MatchString(p, `a`) }"), "skipped"),
        ("a.go", GO.format('func f() { p := "a"; if x { p = "b" }; regexp.Compile(p) }'), "skipped"),
        ("a.rs", 'fn f() { Regex::new(r#"a"\\d"#).unwrap(); }', r'rust search /a"\d/'),
        ("a.rs", 'fn f() { RegexBuilder::new("a").case_insensitive(true).build(); }', "rust search /a/i"),
        ("a.rs", 'lazy_static! { static ref A: Regex = Regex::new("a+").unwrap(); }', "rust search /a+/"),
        ("a.rs", 'fn f() { assert!(Regex::new("a+").unwrap().is_match(s)); }', "rust search /a+/"),
        ("a.rs", 'const P: &str = "a"; fn f() { Regex::new(&format!("{P}{{2}}")); }', "rust search /a{2}/"),
        ("a.rs", 'use fancy_regex::Regex; fn f() { Regex::new("a"); }', "skipped"),
        ("a.java", JAVA.format('boolean f(String s) { return s.matches("a\\\\.b"); }'), r"java fullmatch /a\.b/"),
        ("a.java", JAVA.format('void f(String s) { s.split(","); }'), "java search /,/"),
        ("a.java", JAVA.format('void f(Splitter s) { s.split(","); }'), ""),
        ("a.java", JAVA.format('@Pattern(regexp = "a+") String s;'), "java fullmatch /a+/"),
        ("a.java", JAVA.format('Pattern P = Pattern.compile("a", Pattern.DOTALL); void f() { P.matcher(s).matches(); }'), "java fullmatch /a/s"),
        ("a.java", JAVA.format('Pattern P = Pattern.compile("""\n   a\\\n   b""");'), "java search /ab/"),
        ("a.cs", JAVA.format('Regex r = new Regex(@"\\d""", RegexOptions.IgnoreCase | RegexOptions.Compiled);'), r'dotnet search /\d"/i'),
        ("a.cs", JAVA.format('Regex r = new("""a"b""");'), 'dotnet search /a"b/'),
        ("a.cs", JAVA.format('bool F() => Regex.IsMatch(s, "a+", RegexOptions.Singleline);'), "dotnet search /a+/s"),
        ("a.cs", JAVA.format('[GeneratedRegex("a+")] static partial Regex R();'), "dotnet search /a+/"),
        ("a.cs", JAVA.format('[RegularExpression("a+")] string S { get; }'), "dotnet fullmatch /a+/"),
        ("a.cs", JAVA.format('const string P = "a"; Regex r = new($"{P}{{2}}");'), "dotnet search /a{2}/"),
        ("a.rb", "x =~ /a\\/b/i", r"ruby search /a\/b/i"),
        ("a.rb", "A = %r{a{2}}x", "ruby search /a{2}/x"),
        ("a.rb", "Regexp.new('a\\d', Regexp::IGNORECASE)", r"ruby search /a\d/i"),
        ("a.rb", "A = /a/i\nB = /#{A}+/", "ruby search /a/i; ruby search /(?i-mx:a)+/"),
        ("a.rb", "def f(a) = /#{a}/", "skipped"),
        ("a.php", "<?php preg_match('~a\\d~i', $s);", r"pcre search /a\d/ib"),
        ("a.php", "<?php $p = 'a'; preg_split('{' . $p . '{2}}u', $s);", "pcre search /a{2}/u"),
        ("a.php", '<?php preg_replace(["/a/u", "/b/u"], "", $s);', "pcre search /a/u; pcre search /b/u"),
        ("a.php", '<?php function f($a) { preg_match("/$a/", $s); }', "skipped"),
        ("a.sh", "grep -iE 'a+' f | grep -xP \"\\d\"", r"ere search /a+/i; pcre fullmatch /\d/"),
        ("a.sh", "grep -w -e a -e b f; grep -F c", "bre search /a/w; bre search /b/w"),
        ("a.sh", "sed -n '/^a/s|b\\+|c|I' f", r"bre search /^a/; bre search /b\+/i"),
        ("a.sh", 'sed -E "s/a+/$1/"', "ere search /a+/"),
        ("a.sh", 'p=\'^a+$\'\n[[ $x =~ $p ]]', "ere search /^a+$/"),
        ("a.sh", '[[ $x =~ ^(a|b)"."$ ]]', r"ere search /^(a|b)\.$/"),
        ("a.sh", 'grep "$1" f', "skipped"),
        ("a.sh", "find . -exec grep -E a {} \\; -print -exec rm {} \\;", "ere search /a/"),
        ("a.sh", "sed -i.orig 's/g+/x/' f; sed -Ei.before 's/h/x/' f", "bre search /g+/; ere search /h/"),
        ("a.sh", "sudo apt-get install grep sed curl; find . -name grep -type f", ""),
        ("a.sh", "timeout 5 grep --binary-files text \"-E\" '--regexp=a'", "ere search /a/"),
        ("a.sh", "xargs -I{} grep {} f", "skipped"),
        ("a.rs", 'fn f() { let p = "a"; { let p = "b"; } RegexSet::new(&[p, "c"]); }', "rust search /a/; rust search /c/"),
        ("a.go", GO.format('const P = "a"\nfunc f() { if P := "b"; k {}; regexp.Compile(P) }'), "go search /a/"),
        ("a.go", GO.format('func f() { n := 3; n++; regexp.Compile(fmt.Sprintf("a%d", n)) }'), "skipped"),
        ("a.java", JAVA.format('String P = "a"; void f() { if (o instanceof String P) Pattern.compile(P); }'), "skipped"),
        ("a.cs", JAVA.format('string P { get; set; } = "a"; Regex r = new(P);'), "skipped"),
        ("a.cs", JAVA.format('void F() { var p = "a"; G(ref p); new Regex(p); }'), "skipped"),
        ("a.cs", JAVA.format('Dictionary<string, Regex> d = new() { ["a"] = new("b") };'), "dotnet search /b/"),
        ("a.rb", "t = 'x'\nt.gsub!('.', 'y')\n/#{t}/", "skipped"),
        ("a.rb", "class A\nattr_accessor :p\ndef initialize = @p = 'a'\ndef f = /#{@p}/\nend", "skipped"),
        ("a.php", "<?php $w = '/a/'; $w[1] = 'v'; preg_match($w, $s);", "skipped"),
        ("a.php", "<?php define('A', '/a/u'); preg_match(A, $s);", "pcre search /a/u"),
        ("a.html", '<input pattern="a&amp;b"><p pattern="c">', "javascript fullmatch /a&b/v"),
        ("a.html", '<input pattern="{{ a }}">', "skipped"),
        ("a.html", "<p>/x/</p><script>s.match(/a/i)</script>", "javascript search /a/i"),
        ("a.html", '<script type="text/template">/a/</script>', ""),
        ("a.vue", '<template><input :pattern="p"></template><script lang="ts">let a: RegExp = /a/</script>', "javascript search /a/"),
        ("a.svelte", '<input pattern="a{2}"><input pattern="b+">', "javascript fullmatch /b+/v; skipped"),
        ("a.jsx", 'const p = "a"; <p><input pattern="\\d"/><input pattern={p}/></p>', r"javascript fullmatch /\d/v; javascript fullmatch /a/v"),
    ],
)  # fmt: skip
def test_a_pattern_has_the_engine_the_mode_and_the_flags_of_its_call(name, code, expected):
    assert found(read(name, code)) == expected


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("a.go", GO.format("var a = regexp.MustCompile(`^a$`)\n// §")),
        ("a.rs", 'fn f() {\n  let a = Regex::new("^a$")\n    .unwrap();\n  // §\n}'),
        ("a.java", 'class A {\n  @Pattern(regexp = "a")\n  // §\n  String s;\n}'),
        ("a.java", 'class A {\n  Pattern p = Pattern.compile(\n    "^a$");\n  // §\n}'),
        ("a.cs", 'class A {\n  Regex r = new("^a$");\n  // §\n}'),
        ("a.rb", "if x =~ /^a$/\n  # §\n  f\nend"),
        ("a.php", "<?php\nif (preg_match('/^a$/', $s)) {\n  // §\n}"),
        ("a.sh", "cat f | grep '^a$'\n# §"),
        ("a.html", '<input pattern="a"\n  required>\n<!-- § -->'),
        ("a.vue", "<script>\nconst a = /^a$/\n// §\n</script>"),
        ("a.tsx", '<p>\n  <input pattern="a" />\n  {/* § */}\n</p>'),
    ],
)
@pytest.mark.parametrize("saved", ["{}", "\ufeff{}", "crlf"])
def test_a_comment_below_is_a_test(faxp, tmp_path, name, code, saved):
    for test, summary in (('match: "a"', "1 passed"), ('match: "ab"', "0 passed, 1 failed")):
        text = code.replace("§", test)
        text = text.replace("\n", "\r\n") if saved == "crlf" else saved.format(text)
        (tmp_path / name).write_bytes(text.encode())
        assert f"1 file: {summary}" in faxp("check", tmp_path)[1]


@pytest.mark.parametrize(
    ("name", "code", "new", "written"),
    [
        ("a.go", GO.format('var a = regexp.MustCompile("§")'), r'\d"', r'"\\d\""'),
        ("a.go", GO.format("var a = regexp.MustCompile(`§`)"), r"\`", r'"\\`"'),
        ("a.cs", JAVA.format('Regex r = new(@"§");'), r'\d"', r'@"\d"""'),
        ("a.rs", 'fn f() { Regex::new(&format!("§{{2}}{}", "a")); }', "}{", '"}}{{{{2}}{}"'),
        ("a.go", GO.format('var a = regexp.Compile(fmt.Sprintf("§%%%s", "a"))'), "%", '"%%%%%s"'),
        ("a.rb", "/§/", "a/b", r"/a\/b/"),
        ("a.php", "<?php preg_match('#§#', $s);", "'#", r"'#\'\##'"),
        ("a.sh", "grep § f", "[0-9]*", "'[0-9]*'"),
        ("a.sh", "sed 's/§/b/'", "a/", r"'s/a\//b/'"),
        ("a.html", '<input pattern="§">', '"&', '"&quot;&amp;"'),
    ],
)
def test_a_repair_is_written_in_the_hosts_quoting(name, code, new, written):
    text = code.replace("§", "x")
    [rule] = read(name, text).rules
    assert written in rewritten(text, rule.pattern.rewritten([Replacement(Span(0, 1), new)]))


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("a.go", 'package a\nvar a = util.Route("a+")'),
        ("a.rs", 'fn f() { util::Route("a+"); }'),
        ("a.java", JAVA.format('void f() { util.Route("a+"); }')),
        ("a.cs", JAVA.format('void F() { util.Route("a+"); }')),
        ("a.rb", "util.Route('a+')"),
        ("a.php", "<?php util::Route('/a+/u');"),
        ("a.js", "util.Route('a+')"),
    ],
)
def test_the_settings_name_a_projects_own_functions(tmp_path, name, code):
    (tmp_path / "faxp.toml").write_text('[pattern-functions]\n"util.Route" = "fullmatch"')
    assert "fullmatch /a+/" in found(read(name, code, tmp_path))


def test_a_script_is_known_by_its_first_line(faxp, tmp_path):
    (tmp_path / "deploy").write_text("#!/usr/bin/env bash\ngrep -E 'a+'\n# match: \"a\"")
    (tmp_path / "LICENSE").write_text("grep a")
    assert faxp("check", tmp_path)[1].endswith("1 file: 1 passed\n")


def test_files_that_are_read_besides_do_not_fail_a_check(faxp, tmp_path):
    (tmp_path / "a.faxp").write_text('a = /a/\nmatch: "a"')
    (tmp_path / "broken.java").write_text('class { Pattern.compile("(");')
    (tmp_path / "wide.cs").write_bytes('new Regex("a"); match: "x"'.encode("utf-16-le"))
    (tmp_path / "gone.json").symlink_to(tmp_path / "nothing")
    (tmp_path / "chart.yaml").write_text('{{ if a }}\n# match: "b"\nrelabel_configs: regex')
    (tmp_path / "prose.go").write_text('package a\nvar a = "b"\n// match: "c" or "d"')
    status, output, _ = faxp("check", tmp_path)
    assert (status, "1 passed" in output) == (0, True)


def test_a_refusal_says_what_to_do(faxp, tmp_path):
    (tmp_path / "a.kt").write_text('Regex("a")')
    status, _, errors = faxp("check", tmp_path / "a.kt")
    assert (status, "[[patterns]]" in errors, "faxp explain" in errors) == (2, True, True)


def test_a_host_is_added_from_outside():
    import tree_sitter_python

    from faxp_ls.document.quoting import QuotedStrings, Quoting
    from faxp_ls.document.workspace import Home
    from faxp_ls.formats.source.hosts.calls import Taker
    from faxp_ls.formats.source.hosts.host import Host
    from faxp_ls.formats.source.hosts.reader import read_host

    class Starlark(Host):
        grammar, flavor, sign = tree_sitter_python.language, "re2", "matches"
        strings = QuotedStrings("Starlark", [Quoting('"', '"')])
        comment = comment_markers = "#"
        literals, scopes = ("string",), ("function_definition",)
        takers = {"matches": Taker(mode="fullmatch")}  # noqa: RUF012
        query = """
            (call function: (_) @function arguments: (_) @arguments) @call
            (assignment left: (identifier) @name right: (_) @value)
        """

    document = read_host(Starlark, Lines('P = "a"\nmatches(P + "+")\n# match: "aa"'), Home())
    assert (found(document), len(document.tests)) == ("re2 fullmatch /a+/", 1)


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("a.java", JAVA.format("String s = t" + '.replaceAll("a", "")' * 1500 + ";")),
        ("a.html", "<div>" * 30_000 + "<script>"),
    ],
    ids=["calls", "elements"],
)
def test_a_file_too_deep_is_refused(name, code):
    [refusal] = read(name, code).diagnostics
    assert "than the limit" in refusal.message
