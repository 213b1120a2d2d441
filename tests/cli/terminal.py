"""Running smx with a pseudo-terminal as its controlling terminal and standard error."""

import fcntl
import os
import select
import signal
import subprocess
import termios

from harness import TIMEOUT


class Terminal:
    def __init__(self, smx, *words, stdin=subprocess.DEVNULL):
        def take_control():
            fcntl.ioctl(2, termios.TIOCSCTTY, 0)
            signal.signal(signal.SIGINT, signal.SIG_DFL)

        self.controller, self.device = os.openpty()
        self.screen = b""
        self.seen = 0
        self.process = smx.start(*words, stdin=stdin, stdout=subprocess.PIPE, stderr=self.device,
                                 start_new_session=True, preexec_fn=take_control)

    def read(self, seconds):
        ready = select.select([self.controller], [], [], seconds)[0]
        if ready:
            self.screen += os.read(self.controller, 4096)
        return ready

    def answer(self, question, reply):
        while question.encode() not in self.screen[self.seen:]:
            assert self.read(TIMEOUT), self.screen
        self.seen = len(self.screen)
        os.write(self.controller, reply.encode())

    def finish(self, status=0):
        """Returns standard output, and asserts that the terminal echoes again."""
        output = self.process.communicate(timeout=TIMEOUT)[0]
        os.write(self.device, b"<end>")
        while not self.screen.endswith(b"<end>"):
            assert self.read(TIMEOUT)
        self.screen = self.screen.removesuffix(b"<end>")
        assert self.process.returncode == status, self.screen
        assert termios.tcgetattr(self.device)[3] & termios.ECHO
        os.close(self.controller)
        os.close(self.device)
        return output
