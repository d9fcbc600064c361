"""Finds the examples in the manual."""
import re

from conftest import ROOT


def code_blocks(markdown):
    """The language and the text of each fenced block."""
    return re.findall(r"^```(\w+)\n(.*?)^```$", markdown, re.MULTILINE | re.DOTALL)


def sections(page):
    """The text below each heading of a Markdown page."""
    parts = re.split(r"^##? (.*)\n", (ROOT / page).read_text(), flags=re.MULTILINE)
    return dict(zip(parts[1::2], parts[2::2]))


def man_page_commands(page):
    """The lines that start with a prompt, with those that continue them."""
    return re.findall(r"^\$ (.*(?:\n +.*)*)", (ROOT / page).read_text(), re.MULTILINE)
