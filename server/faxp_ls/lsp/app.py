"""Registers the features, and runs the server."""

import logging

from lsprotocol import types

from faxp_ls.lsp import process
from faxp_ls.lsp.document_sync import DocumentSync
from faxp_ls.lsp.features import (
    code_actions,
    code_lens,
    completion,
    explain,
    highlights,
    inventory,
    semantic_tokens,
    trial,
)
from faxp_ls.lsp.features.document_highlight import document_highlight
from faxp_ls.lsp.features.hover import hover
from faxp_ls.lsp.features.inlay_hints import inlay_hints
from faxp_ls.lsp.features.symbols import document_symbols
from faxp_ls.lsp.protocol import is_a_fault
from faxp_ls.lsp.server import Server


def serve(client_process: int | None) -> int:
    """Talks on standard input and output until the client is done. Returns the exit status."""
    logging.basicConfig(level=logging.ERROR)
    logging.getLogger().handlers[0].addFilter(is_a_fault)
    server = Server()
    sync = DocumentSync(server)
    sync.register()
    answer, tokens = server.answer, semantic_tokens.OPTIONS
    server.feature(types.TEXT_DOCUMENT_HOVER)(hover)
    answer(types.TEXT_DOCUMENT_CODE_ACTION, code_actions.code_actions, code_actions.OPTIONS)
    answer(types.TEXT_DOCUMENT_COMPLETION, completion.completion, completion.OPTIONS)
    answer(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT, document_highlight)
    answer(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL, document_symbols)
    answer(types.TEXT_DOCUMENT_INLAY_HINT, inlay_hints)
    answer(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, semantic_tokens.all_tokens, tokens)
    answer(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, semantic_tokens.range_tokens, tokens)
    answer(types.TEXT_DOCUMENT_CODE_LENS, code_lens.code_lenses, code_lens.OPTIONS)
    server.command(explain.COMMAND)(explain.explain)
    server.command(code_actions.APPLY)(code_actions.apply_edit)
    server.feature(highlights.METHOD)(highlights.highlights)
    server.feature(trial.METHOD)(trial.trial)
    server.feature(inventory.TESTS)(inventory.tests)
    server.feature(inventory.RULES)(inventory.rules)

    @server.feature(types.INITIALIZE)
    def start(params: types.InitializeParams) -> None:
        process.exit_with_client(params.process_id)
        sync.configure(params.initialization_options)

    @server.feature(types.SHUTDOWN)
    def stop(*_: object) -> None:
        sync.stop()

    process.tune()
    process.exit_with_client(client_process)
    server.start_io()
    return 0 if server.protocol.is_shut_down else 1
