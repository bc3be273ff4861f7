"""Makes a pseudo-terminal, names it on standard error, and relays its far end to standard input and output."""

import os
import shutil
import sys
import threading
import tty

far_end, near_end = os.openpty()
tty.setraw(near_end)
print(os.ttyname(near_end), file=sys.stderr, flush=True)

replies = (open(far_end, "rb", buffering=0, closefd=False), open(1, "wb", buffering=0, closefd=False))
threading.Thread(target=shutil.copyfileobj, args=replies, daemon=True).start()

with open(far_end, "wb") as line:
    while chunk := os.read(0, 1 << 16):
        line.write(chunk)
        line.flush()
