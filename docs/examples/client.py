#!/usr/bin/env python3
"""A small FIX 4.4 client for Touchline's venue, on the standard library alone. The password is read from FIX_PASSWORD."""

import argparse
import os
import socket
import ssl
import sys
import time
from pathlib import Path

SOH = "\x01"
Fields = list[tuple[int, str]]
NAMES = {"3": "reject", "8": "execution", "j": "reject", "W": "book", "Y": "reject", "AP": "position"}
SHOWN = {55: "contract", 150: "exec-type", 269: "entry", 270: "price", 271: "size", 31: "price", 32: "quantity", 704: "long",
         705: "short", 708: "dollars", 58: "text"}


def now() -> str:
    return time.strftime("%Y%m%d-%H:%M:%S", time.gmtime())


class Session:
    """Keeps its sequence numbers in a file, so that each run is sent the reports made since the last."""

    def __init__(self, member: str, address: str, certificate: str | None) -> None:
        host, port = address.rsplit(":", 1)
        self.socket = socket.create_connection((host, int(port)), timeout=60)
        if certificate:
            self.socket = ssl.create_default_context(cafile=certificate).wrap_socket(self.socket, server_hostname=host)
        self.member, self.unread, self.path = member, "", Path(f"{member}-{port}.seq")
        self.next_out, self.next_in = map(int, self.path.read_text().split()) if self.path.exists() else (1, 1)

    def send(self, kind: str, fields: Fields, number: int | None = None) -> None:
        header = [(35, kind), (49, self.member), (56, "TOUCHLINE"), (34, str(number or self.next_out)), (52, now())]
        body = "".join(f"{tag}={value}{SOH}" for tag, value in header + fields)
        text = f"8=FIX.4.4{SOH}9={len(body)}{SOH}{body}"
        self.next_out += number is None
        self.save()
        self.socket.sendall(f"{text}10={sum(text.encode()) % 256:03}{SOH}".encode())

    def save(self) -> None:
        self.path.write_text(f"{self.next_out} {self.next_in}\n")

    def read(self) -> Fields:
        while (end := self.unread.find(f"{SOH}10=")) < 0 or len(self.unread) < end + 8:
            if not (data := self.socket.recv(1 << 16)):
                sys.exit("The venue closed the connection. Check the member's name and password.")
            self.unread += data.decode("latin-1")
        text, self.unread = self.unread[:end], self.unread[end + 8:]
        return [(int(tag), value) for tag, value in (field.split("=", 1) for field in text.split(SOH))]

    def until(self, kind: str) -> list[Fields]:
        """The messages that come in sequence, up to the first of a kind. A gap is asked for again on the way."""
        messages: list[Fields] = []
        while True:
            message = self.read()
            fields = dict(message)
            if int(fields[34]) == self.next_in:
                self.next_in = int(fields[36]) if fields[35] == "4" else self.next_in + 1
                self.save()
                messages.append(message)
            elif fields[35] == "A":
                self.send("2", [(7, str(self.next_in)), (16, "0")])
            if fields[35] == kind:
                return messages
            if fields[35] == "2":
                self.send("4", [(43, "Y"), (123, "Y"), (36, str(self.next_out))], number=int(fields[7]))
            elif fields[35] == "5":
                sys.exit(f"Logged out: {fields.get(58)}")

    def ask(self, kind: str, fields: Fields) -> list[Fields]:
        """Sends a message, and returns all that comes before the answer to a test request behind it."""
        self.send(kind, fields)
        self.send("1", [(112, "done")])
        return self.until("0")


def show(messages: list[Fields]) -> None:
    for message in messages:
        kind = dict(message)[35]
        if kind == "y":
            print(*(value for tag, value in message if tag == 55), sep="\n")
        elif kind in NAMES:
            print(NAMES[kind], *(f"{SHOWN[tag]}={value}" for tag, value in message if tag in SHOWN))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--address", default="127.0.0.1:9878")
    parser.add_argument("--certificate", help="use TLS, and trust this PEM certificate")
    parser.add_argument("member")
    parser.add_argument("action", choices=["list", "book", "buy", "sell", "reports"])
    parser.add_argument("terms", nargs="*", help="CONTRACT for book; CONTRACT QUANTITY PRICE for buy and sell")
    call = parser.parse_args()
    if len(call.terms) != {"book": 1, "buy": 3, "sell": 3}.get(call.action, 0) or "FIX_PASSWORD" not in os.environ:
        parser.error("set FIX_PASSWORD, and give CONTRACT for book, or CONTRACT QUANTITY PRICE for buy and sell")

    session = Session(call.member, call.address, call.certificate)
    session.send("A", [(98, "0"), (108, "30"), (554, os.environ["FIX_PASSWORD"])])
    session.until("A")
    show(session.ask("0", []))
    if call.action == "list":
        show(session.ask("x", [(320, "all"), (559, "4")]))
    elif call.action == "book":
        entries = [(267, "3"), (269, "0"), (269, "1"), (269, "3")]
        show(session.ask("V", [(262, "book"), (263, "0"), (264, "0"), *entries, (146, "1"), (55, call.terms[0])]))
    elif call.action != "reports":
        contract, quantity, price = call.terms
        order = [(55, contract), (54, "1" if call.action == "buy" else "2"), (38, quantity), (40, "2"), (44, price), (60, now())]
        show(session.ask("D", [(11, f"order-{time.time_ns()}"), *order]))
    session.send("5", [])
    show(session.until("5"))


if __name__ == "__main__":
    main()
