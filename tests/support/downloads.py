"""What every download must do, wherever its bytes are."""

import random
import socket

CONTENT = random.Random(1).randbytes(600_000)
_LONG_AGO = "Mon, 01 Jan 2001 00:00:00 GMT"


def check_download(site, url):
    size, whole, head = len(CONTENT), site.get(url), site.head(url)
    assert whole.data == CONTENT
    assert (head.data, head.content_length, head.headers) == (b"", size, whole.headers)
    for asked in ("bytes=0-9", f"bytes={size}-"):
        ranged = site.head(url, headers={"Range": asked})
        assert (ranged.status_code, ranged.headers) == (200, head.headers)
    etag, modified = whole.headers["ETag"], whole.headers["Last-Modified"]

    def get(**headers):
        return site.get(url, headers={k.replace("_", "-"): v for k, v in headers.items()})

    for asked, (start, stop) in {
        "0-1023": (0, 1024),
        "300000-": (300_000, size),
        "-10": (size - 10, size),
        "-9999999": (0, size),
        "599999-700000": (size - 1, size),
    }.items():
        part = get(Range=f"bytes={asked}", Accept_Encoding="gzip")
        assert (part.status_code, part.data) == (206, CONTENT[start:stop]), asked
        assert part.headers["Content-Range"] == f"bytes {start}-{stop - 1}/{size}"
        assert (part.content_length, part.content_encoding) == (stop - start, None)
    for asked in (f"bytes={size}-", "bytes=-0"):
        refused = get(Range=asked)
        assert (refused.status_code, refused.headers["Content-Range"]) == (416, f"bytes */{size}")
    for asked in ("bytes=0-1,5-6", "bytes=9-1", "pages=1-2", "bytes=x"):
        assert get(Range=asked).data == CONTENT
    for condition, status in {
        etag: 206,
        modified: 206,
        '"old"': 200,
        f"W/{etag}": 200,
        _LONG_AGO: 200,
    }.items():
        assert get(Range="bytes=0-1", If_Range=condition).status_code == status
    assert get(If_None_Match=etag).status_code == get(If_Modified_Since=modified).status_code == 304
    assert get(If_None_Match='"old"', If_Modified_Since=modified).status_code == 200
    assert (
        get(If_Match='"old"').status_code == get(If_Unmodified_Since=_LONG_AGO).status_code == 412
    )
    assert get(If_Match=etag).status_code == 200


def stalled_download(port, path):
    """Takes the headers and then reads no more."""
    client = socket.socket()
    client.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    client.settimeout(60)
    client.connect(("127.0.0.1", port))
    client.sendall(f"GET {path} HTTP/1.1\r\nHost: x\r\n\r\n".encode())
    return client, int(client.recv(12)[-3:])
