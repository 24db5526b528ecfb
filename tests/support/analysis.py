from tests.support.command_line import assert_one_line, run

__all__ = ["assert_one_line", "run"]
