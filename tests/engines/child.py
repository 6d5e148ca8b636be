"""A lasting process that answers each line with one line."""

import subprocess
import threading
from collections.abc import Sequence
from contextlib import suppress

# Few enough to fit into the pipe, so that writing never waits for our own reading.
BYTES_AHEAD = 16_000


class Died(Exception):
    """The process ended, or was ended for its silence. The next question starts a new one."""


class Child:
    def __init__(self, command: Sequence[str], patience: float, greets: bool = False) -> None:
        """If it `greets`, it prints a line when it is ready, and the seconds of `patience` start then."""
        self.command, self.patience, self.greets = command, patience, greets
        self.process: subprocess.Popen[bytes] | None = None

    def start(self) -> subprocess.Popen[bytes]:
        if self.process is None:
            self.process = subprocess.Popen(self.command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
            assert self.process.stdout
            if self.greets and not self.process.stdout.readline():
                raise RuntimeError(f"`{' '.join(self.command)}` did not start")
        return self.process

    def ask(self, lines: Sequence[str]) -> list[str]:
        process = self.start()
        assert process.stdin and process.stdout
        watchdog = threading.Timer(self.patience, process.kill)
        watchdog.start()
        answers: list[str] = []
        ahead = 0
        try:
            for sent, line in enumerate(lines, 1):
                ahead += process.stdin.write(line.encode() + b"\n")
                if ahead > BYTES_AHEAD or sent == len(lines):
                    process.stdin.flush()
                    ahead = 0
                    while len(answers) < sent:
                        answer = process.stdout.readline()
                        if not answer.endswith(b"\n"):
                            raise BrokenPipeError
                        answers.append(answer[:-1].decode(errors="replace"))
        except BrokenPipeError:
            self.close()
            raise Died(f"no answer, exit code {process.returncode}") from None
        finally:
            watchdog.cancel()
        return answers

    def close(self) -> None:
        if self.process is not None:
            self.process.kill()
            with suppress(BrokenPipeError):
                self.process.__exit__(None, None, None)
            self.process = None
