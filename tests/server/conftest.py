import pytest

from faxp_ls.cli.main import main


@pytest.fixture
def faxp(capsys):
    """Runs the command, and gives its status, its output and its complaints."""

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run
