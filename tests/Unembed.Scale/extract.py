"""The script that one would write in Unembed's place: extract.py IN OUT.

It searches, decodes, hashes and writes. It parses nothing, checks no image and makes no report.
"""

import base64
import hashlib
import re
import sys
from pathlib import Path

DATA_URL = re.compile(rb"data:image\\?/(\w+);base64,([A-Za-z0-9+/\\]*[A-Za-z0-9+/]=*)")
source, out = Path(sys.argv[1]), Path(sys.argv[2])


def extract(match: re.Match[bytes]) -> bytes:
    image = base64.b64decode(match[2])
    name = f"files/{hashlib.sha256(image).hexdigest()}.{match[1].decode()}"
    if not (out / name).exists():
        (out / name).write_bytes(image)
    return f"/{name}".encode()


(out / "files").mkdir(parents=True)
for path in filter(Path.is_file, source.rglob("*")):
    target = out / "content" / path.relative_to(source)
    target.parent.mkdir(parents=True, exist_ok=True)
    with path.open("rb", buffering=1 << 20) as export, target.open("wb") as rewritten:
        while lines := export.read(1 << 20) + export.readline():
            rewritten.write(DATA_URL.sub(extract, lines))
