"""Seeded HTTP requests and responses with odd encodings; a DNS query; a TLS hello."""

import gzip

PATH = r"/ / / a b A . .. /./ /../ // \ %2f %5c %2e %20 %41 %25 %2541 %u0041 %zz % + ; %00 ? = & #"
HOSTS = ["a.example", "A.Example:8080", "a.example.", "b.a.example", "[::1]:80", "a_b", "a b", ""]
HEADERS = [
    *("User-Agent: a b", "user-agent:b", "User-Agent: ", "Cookie: a=1", "Cookie: b=2; A"),
    *("Accept: */*", "Referer:\t a ", "Accept-Language: a", "Accept-Encoding: gzip", "X-A: a%20b"),
    *("Connection: close", "Content-Type: text/a", "X-A: b", "Set-Cookie: a", "Server: a/1"),
    *("Location: /a/../b", "X-Empty:"),
]
ODD_HEADERS = [
    "X-Fold: a\r\n b",
    "Server:\r\n\ta \r\n b ",
    "X-B: a\r\n b: c",
    "NoColon",
    "X-A : a",
    "X A: b",
    "Content-Length: 0",
]


def message(rng, first, headers, has_body):
    headers += rng.choices(HEADERS, k=rng.randint(0, 4))
    headers += rng.choices(ODD_HEADERS, k=rng.random() < 0.15)
    body = "".join(rng.choices(["a", "b", " ", "%41", "+", "\r\n"], k=rng.randint(0, 6))).encode()
    if has_body and rng.random() < 0.2:
        body = gzip.compress(body, mtime=0)
        headers.append("Content-Encoding: gzip")
    if has_body and rng.random() < 0.3:
        chunks = filter(None, (body[:2], body[2:]))
        body = b"".join(b"%x\r\n%s\r\n" % (len(each), each) for each in chunks) + b"0\r\n\r\n"
        headers.append("Transfer-Encoding: chunked")
    elif has_body:
        headers.append(f"Content-Length: {len(body)}")
    end = "\n" if rng.random() < 0.1 else "\r\n"
    return end.join([first, *headers, "", ""]).encode() + body * has_body


def exchange(rng):
    method = rng.choice(["GET", "GET", "GET", "POST", "POST", "PUT", "get"])
    target = "/" + "".join(rng.choices(PATH.split(), k=rng.randint(0, 7)))
    target = f"http://{rng.choice(HOSTS[:4])}{target}" if rng.random() < 0.1 else target
    hosts = [f"Host: {rng.choice(HOSTS)}"] * (rng.random() < 0.9)
    request = message(rng, f"{method} {target} HTTP/1.{rng.randint(0, 1)}", hosts, "P" in method)
    status = rng.choice(["200 OK", "404 Not  Found", "302", "500 "])
    return request, message(rng, f"HTTP/1.1 {status}", [], True)


def counted(data, size):
    return len(data).to_bytes(size, "big") + data


def query(name):
    labels = b"".join(counted(label.encode(), 1) for label in name.split("."))
    return b"\0\1\1\0\0\1" + bytes(6) + labels + b"\0\0\1\0\1"


def hello(name):
    extension = b"\0\0" + counted(counted(b"\0" + counted(name.encode(), 2), 2), 2)
    body = b"\3\3" + bytes(33) + counted(b"\0\x2f", 2) + b"\1\0" + counted(extension, 2)
    return b"\x16\3\1" + counted(b"\1" + counted(body, 3), 2)
