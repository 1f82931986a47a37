"""Start `faxp-ls` as an editor would, and print the hover and the fix for a failing test."""

import asyncio
import io
import sys
import sysconfig
from pathlib import Path

from lsprotocol import types
from pygls.lsp.client import LanguageClient

EXAMPLE = Path(__file__).resolve().with_name("dates.faxp")
SERVER = Path(sysconfig.get_path("scripts"), "faxp-ls")


async def show_first_failure(client: LanguageClient) -> None:
    published: asyncio.Queue[types.PublishDiagnosticsParams] = asyncio.Queue()

    @client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
    def receive(params: types.PublishDiagnosticsParams) -> None:
        published.put_nowait(params)

    text, document = EXAMPLE.read_text("utf-8"), types.TextDocumentIdentifier(EXAMPLE.as_uri())
    item = types.TextDocumentItem(document.uri, "faxp", 1, text)
    client.text_document_did_open(types.DidOpenTextDocumentParams(item))
    failures = (await published.get()).diagnostics
    if not failures:
        print(f"Every test in {EXAMPLE.name} passes. Break one, and run this again.")
        return
    place = failures[0].range
    print(f"{EXAMPLE.name}:{place.start.line + 1}: {text.splitlines()[place.start.line].strip()}")

    hover = await client.text_document_hover_async(types.HoverParams(document, place.start))
    if hover and isinstance(hover.contents, types.MarkupContent):
        print(f"\nHover:\n{hover.contents.value}")

    request = types.CodeActionParams(document, place, types.CodeActionContext(failures[:1]))
    for action in await client.text_document_code_action_async(request) or ():
        if isinstance(action, types.CodeAction) and action.is_preferred:
            edits = (action.edit and action.edit.changes) or {}
            print(f"\nQuick fix:\n{action.title}\n→ {edits[document.uri][0].new_text}")


async def main() -> None:
    client = LanguageClient("faxp-demo", "1")
    await client.start_io(str(SERVER), "--stdio")
    literals = types.ClientCodeActionLiteralOptions(types.ClientCodeActionKindOptions(["quickfix"]))
    actions = types.CodeActionClientCapabilities(code_action_literal_support=literals)
    documents = types.TextDocumentClientCapabilities(code_action=actions)
    await client.initialize_async(
        types.InitializeParams(types.ClientCapabilities(text_document=documents))
    )
    client.initialized(types.InitializedParams())
    await asyncio.wait_for(show_first_failure(client), timeout=60)
    await client.shutdown_async(None)
    client.exit(None)
    await client.stop()  # type: ignore[no-untyped-call]


if __name__ == "__main__":
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    asyncio.run(main())
