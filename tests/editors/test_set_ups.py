"""The set-ups of docs/editors.md, as they stand there."""

import os
import re
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

from support.editor import AWKWARD_FOLDER

ROOT = Path(__file__).parents[2]
REASON = "(letter O), which"

NEOVIM = """
vim.wait(60000, function() return #(vim.lsp.semantic_tokens.get_at_pos(0, 5, 16) or {}) > 0 end)
local params = { textDocument = { uri = vim.uri_from_bufnr(0) }, position = { line = 5, character = 16 } }
io.write(vim.lsp.buf_request_sync(0, "textDocument/hover", params, 60000)[1].result.contents.value)
for modifier in pairs(vim.lsp.semantic_tokens.get_at_pos(0, 5, 16)[1].modifiers) do
  io.write(string.format(" #%x", vim.api.nvim_get_hl(0, { name = "@lsp.mod." .. modifier .. ".faxp" }).bg))
end
"""  # noqa: E501
# `eglot-ensure` waits for a command loop, and a batch run has none.
EMACS = """(progn
  (setq eglot-sync-connect t)
  (apply #'eglot (eglot--guess-contact))
  (search-forward "2024-O")
  (princ (jsonrpc-request (eglot-current-server) :textDocument/hover
                          (eglot--TextDocumentPositionParams) :timeout 60)))"""


@pytest.fixture
def example(tmp_path):
    (tmp_path / AWKWARD_FOLDER).mkdir()
    return shutil.copy(ROOT / "examples/dates.faxp", tmp_path / AWKWARD_FOLDER)


def documented(language, folder):
    page = (ROOT / "docs/editors.md").read_text("utf-8")
    path = folder / f"init.{language}"
    path.write_text(re.search(rf"^```{language}\n(.*?)^```", page, re.M | re.S)[1])
    return path


def output_of(command, home):
    path = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
    env = os.environ | {"PATH": path, "HOME": str(home), "LC_ALL": "C.UTF-8"}
    done = subprocess.run(command, env=env, capture_output=True, encoding="utf-8", timeout=180)
    return done.stdout + done.stderr


def test_neovim(tmp_path, example):
    (tmp_path / "ask.lua").write_text(NEOVIM)
    command = ["nvim", "--headless", "-n", "-u", documented("lua", tmp_path), example]
    said = output_of([*command, "-S", tmp_path / "ask.lua", "+qa!"], tmp_path)
    assert REASON in said
    assert "█" in said
    assert said.endswith(" #ff8c1a")


def test_emacs(tmp_path, example):
    command = ["emacs", "--batch", "-f", "package-initialize", "-l", documented("elisp", tmp_path)]
    assert REASON in output_of([*command, example, "--eval", EMACS], tmp_path)
