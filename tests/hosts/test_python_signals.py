"""The Python package among its host's signal handlers."""

import ctypes
import faulthandler
import os
import signal
import sys
import threading
import time

import numpy as np

from hosts.python_host import Host, lopsided
from wavekin import Solver


class Action(ctypes.Structure):
    """Linux's struct sigaction. The kernel fills only the first word of the mask."""

    _fields_ = [("handler", ctypes.c_void_p), ("mask", ctypes.c_uint64 * 16), ("flags", ctypes.c_int),
                ("restorer", ctypes.c_void_p)]


def action_of(number):
    action = Action()
    ctypes.CDLL(None).sigaction(number, None, ctypes.byref(action))
    return action


def dispositions():
    actions = {number: action_of(number) for number in signal.valid_signals()}
    return {number: (signal.getsignal(number), action.handler, action.mask[0], action.flags)
            for number, action in actions.items()}


def soon(number):
    threading.Timer(0.02, os.kill, (os.getpid(), number)).start()


class Signals(Host):
    def handle(self, number, handler):
        self.addCleanup(signal.signal, number, signal.signal(number, handler))

    def test_ctrl_c_stops_a_long_call_and_leaves_the_solver_usable(self):
        def interrupted(action):
            threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT)).start()
            self.assertRaises(KeyboardInterrupt, action)
            self.assertIs(signal.getsignal(signal.SIGINT), signal.default_int_handler)

        self.addCleanup(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler))
        solver, unbroken = (lopsided(Solver(points=16, dt=1e-9)) for _ in range(2))
        interrupted(lambda: solver.step(10**12))
        interrupted(lambda: solver.step(10**12, lambda _: time.sleep(1000)))
        interrupted(lambda: Solver(points=128, kernel=lambda *_: time.sleep(1e-4) or 1))
        solver.step(3)
        unbroken.step(solver.steps)
        np.testing.assert_array_equal(solver.values, unbroken.values)

    def test_any_handlers_exception_comes_out(self):
        solver = lopsided(Solver(points=8, dt=1e-9, threads=1))
        for number, kind in [(signal.SIGXCPU, TimeoutError), (signal.SIGRTMIN + 2, SystemExit),
                             (signal.SIGWINCH, StopIteration), (signal.SIGQUIT, KeyError)]:
            def handler(*_):
                raise kind

            self.handle(number, handler)
            for action in (lambda: solver.advance(1),
                           lambda: Solver(grid="polar", alpha=1.5, points=256, kernel=lambda *_: 1.0)):
                with self.assertRaises(kind):
                    soon(number)
                    action()
                self.assertIs(signal.getsignal(number), handler)

    def test_handlers_that_are_set_during_the_call(self):
        def first(number, _):
            signal.signal(number, second)
            soon(number)

        def second(*_):
            raise TimeoutError

        solver = lopsided(Solver(points=8, dt=1e-9, threads=1))
        self.handle(signal.SIGUSR1, first)
        soon(signal.SIGUSR1)
        self.assertRaises(TimeoutError, solver.advance, 1)
        self.assertIs(signal.getsignal(signal.SIGUSR1), second)

        self.handle(signal.SIGUSR2, signal.SIG_IGN)
        start = solver.steps
        self.assertRaises(TimeoutError, solver.advance, 1,
                          lambda _: solver.steps == start + 1 and first(signal.SIGUSR2, None))
        self.assertIs(signal.getsignal(signal.SIGUSR2), second)

    def test_flags_masks_and_handlers_from_c_stay(self):
        for number in (signal.SIGUSR1, signal.SIGUSR2, signal.SIGTERM):
            self.handle(number, lambda *_: None)
        signal.siginterrupt(signal.SIGUSR1, False)
        masked = action_of(signal.SIGTERM)
        masked.mask[0] = 1 << signal.SIGHUP - 1
        ctypes.CDLL(None).sigaction(signal.SIGTERM, ctypes.byref(masked), None)
        faulthandler.register(signal.SIGUSR2, sys.__stderr__, chain=True)
        self.addCleanup(faulthandler.unregister, signal.SIGUSR2)
        before, during = dispositions(), []
        Solver(points=8, dispersion=lambda k: k).step(1, lambda _: during.append(dispositions()))
        self.assertEqual(dispositions(), before)
        self.assertEqual([each[1:] for each in during[0].values()], [each[1:] for each in before.values()])

    def test_a_signal_at_any_moment_of_a_short_call(self):
        def handler(*_):
            raise TimeoutError

        self.handle(signal.SIGALRM, handler)
        solver = Solver(grid="radial", alpha=1.5, points=4, threads=1)
        solver.forcing = lambda *_: None
        before = dispositions()
        for delay in np.random.default_rng(8).uniform(1e-5, 1e-3, 500):
            with self.assertRaises(TimeoutError):
                signal.setitimer(signal.ITIMER_REAL, delay)
                for _ in range(10**5):
                    solver.step()
            self.assertIs(signal.getsignal(signal.SIGALRM), handler)
        self.assertEqual(dispositions(), before)
        solver.close()

    def test_a_handler_that_returns_lets_the_call_go_on(self):
        seen = []
        self.handle(signal.SIGUSR1, lambda *_: seen.append(1))
        solver = Solver(points=8)
        solver.step(5, lambda _: signal.raise_signal(signal.SIGUSR1))
        self.assertEqual((solver.steps, len(seen)), (5, 5))
