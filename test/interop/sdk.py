"""Reports what the official oVirt SDK makes of XML documents.

Usage: sdk.py COMMAND, with the command's arguments as a JSON object on stdin. The result is JSON on stdout.
"""

import datetime
import enum
import json
import sys
import urllib.parse
from xml.etree import ElementTree

import ovirtsdk4
from ovirtsdk4.http import Request
from ovirtsdk4.reader import Reader
from ovirtsdk4.writer import Writer

# Links are no fields, and the SDK keeps only some. `crawl` checks them by following them.
NAVIGATION = {"link", "actions"}


def plain(value):
    """The SDK's objects as JSON data, without the members that are unset."""
    if isinstance(value, ovirtsdk4.Struct):
        members = (name for name in dir(type(value)) if isinstance(getattr(type(value), name), property))
        return {name: plain(getattr(value, name)) for name in members if getattr(value, name) is not None}
    if isinstance(value, list):
        return [plain(item) for item in value]
    if isinstance(value, (enum.Enum, datetime.datetime)):
        return str(value)
    return value


def fields(element, path):
    """Each attribute and each childless element, by path."""
    for name, value in element.attrib.items():
        yield f"{path}/@{name}", value
    if len(element) == 0:
        yield path, element.text or ""
    counts = {}
    for child in element:
        if child.tag not in NAVIGATION:
            counts[child.tag] = counts.get(child.tag, 0) + 1
            index = f"[{counts[child.tag]}]" if counts[child.tag] > 1 else ""
            yield from fields(child, f"{path}/{child.tag}{index}")


def same_value(sent, written):
    """The SDK spells decimals and dates in its own way."""
    if sent == written:
        return True
    for parse in (float, datetime.datetime.fromisoformat):
        try:
            return parse(sent) == parse(written)
        except (TypeError, ValueError):
            continue
    return False


def round_trip(document):
    """The SDK skips what it does not know without a word, so what it read is written back and compared."""
    root = ElementTree.fromstring(document)
    value = Reader.read(document)
    sent = dict(fields(root, root.tag))
    written = dict(fields(ElementTree.fromstring(Writer.write(value, root=root.tag)), root.tag))
    lost = [path for path, text in sent.items() if not same_value(text, written.get(path))]
    return {"root": root.tag, "value": plain(value), "fields": len(sent), "lost": lost}


def parse(documents):
    return [round_trip(document) for document in documents]


def linked_paths(document, base):
    """Actions take a POST, and a search link is a template."""
    root = ElementTree.fromstring(document)
    actions = {link for group in root.iter("actions") for link in group}
    hrefs = (element.get("href") for element in root.iter() if element not in actions)
    for href in (href for href in hrefs if href and "{" not in href):
        if not href.startswith(base):
            raise ValueError(f"{href} is outside {base}")
        yield href[len(base) :]


def crawl(login, paths):
    """Reads the given paths, and every address that an answer holds."""
    base = urllib.parse.urlparse(login["url"]).path
    queue = list(paths)
    answers = []
    with ovirtsdk4.Connection(**login) as connection:
        for target in queue:
            path, _, query = target.partition("?")
            request = Request(method="GET", path=path, query=dict(urllib.parse.parse_qsl(query)), headers={})
            response = connection.wait(connection.send(request))
            answer = {"path": target, "status": response.code}
            if response.code == 200:
                answer |= round_trip(response.body)
                queue += [link for link in dict.fromkeys(linked_paths(response.body, base)) if link not in queue]
            answers.append(answer)
    return answers


def call(login, path, method, arguments):
    """Calls a method of the SDK's service at a path."""
    with ovirtsdk4.Connection(**login) as connection:
        try:
            return {"value": plain(getattr(connection.service(path), method)(**arguments))}
        except ovirtsdk4.Error as error:
            return {"error": type(error).__name__, "status": error.code, "fault": plain(error.fault)}


def names(login):
    """A name for each id that a request may refer to."""
    with ovirtsdk4.Connection(**login) as connection:
        collections = ("clusters", "networks", "roles", "users", "groups")
        found = {item.id: item.name for path in collections for item in connection.service(path).list()}
        for host in connection.service("hosts").list(follow="network_attachments"):
            found |= {item.id: f"attachment of {found[item.network.id]}" for item in host.network_attachments}
            found |= {agent.id: agent.address for agent in connection.service(f"hosts/{host.id}/fenceagents").list()}
        return found


if __name__ == "__main__":
    command = {"parse": parse, "crawl": crawl, "call": call, "names": names}[sys.argv[1]]
    json.dump(command(**json.load(sys.stdin)), sys.stdout)
