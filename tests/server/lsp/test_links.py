"""The links in a hover, for files whose addresses have escapes."""

import json
import re
from urllib.parse import unquote

import pytest
from lsprotocol import types
from pytest_lsp import client_capabilities

from support.editor import start


@pytest.mark.parametrize(
    "uri", ["file:///caf%C3%A9%20100%25%20a%2520b/a.faxp", "file:///c%3A/work/a.faxp"]
)
async def test_a_link_s_arguments_are_the_same_however_often_they_are_decoded(uri):
    capabilities = client_capabilities("visual_studio_code")
    capabilities.experimental = {"faxpPanel": True}
    async with start(capabilities=capabilities) as editor:
        await editor.open('pair = /^ab$/\n  match: "ax"\n', uri)
        arguments = {}
        for marked in ('"a$0x"', "^$0ab"):
            hover = (await editor.hover(marked)).contents.value
            command, query = re.search(r"\(<command:([\w.]+)\?(.*?)>\)", hover).groups()
            assert unquote(unquote(query)) == unquote(query)
            arguments[command] = json.loads(unquote(query))
        assert [given["uri"] for [given] in arguments.values()] == [uri, uri]
        params = types.ExecuteCommandParams(
            "faxp.explain", [arguments["faxp.explain"][0] | {"show": False}]
        )
        assert (await editor.client.workspace_execute_command_async(params))["matches"] is False
