"""The worker process: it runs the calls sent to its standard input, and exits with its parent."""

from __future__ import annotations

import importlib
import os
import pickle
import queue
import signal
import sys
import threading
import traceback
from typing import Any, BinaryIO

from planner.jobs.process import give_way, kill_children
from planner.text.language import speaking


def main() -> None:
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # Whatever a solver prints must not land among the replies.
    os.dup2(2, 1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if "--background" in sys.argv:
        give_way(to_solves="--long" in sys.argv)
    # Import before listening: on Windows a blocked read would hold up loading a library.
    importlib.import_module("planner.solver")
    calls: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, calls), daemon=True).start()
    lock = threading.Lock()

    def send(kind: str, content: Any) -> None:
        message = pickle.dumps((kind, content))
        with lock:
            try:
                replies.write(message)
                replies.flush()
            except OSError:
                _leave()

    while True:
        call = calls.get()
        try:
            function, args, kwargs, updates, language = pickle.loads(call)
            if updates:
                kwargs[updates] = lambda update: send("update", update)
            send("started", None)
            with speaking(language):
                send("result", function(*args, **kwargs))
        except Exception as error:
            send("error", _portable(error))


def _listen(requests: BinaryIO, calls: queue.SimpleQueue[bytes]) -> None:
    try:
        while True:
            calls.put(pickle.load(requests))
    finally:
        _leave()


def _leave() -> None:
    kill_children(os.getpid())
    os._exit(0)


def _portable(error: Exception) -> Exception:
    error.add_note("".join(traceback.format_tb(error.__traceback__)))
    try:
        return pickle.loads(pickle.dumps(error))
    except Exception:
        return RuntimeError(f"{type(error).__name__}: {error}")


if __name__ == "__main__":
    main()
