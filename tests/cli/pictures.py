"""Reads back what an SVG of the program shows."""
import re
from xml.etree import ElementTree

import numpy as np

SVG = "{http://www.w3.org/2000/svg}"


class Picture:
    def __init__(self, data):
        assert len(data) < 2_000_000
        assert not re.search(rb"\b(nan|inf)\b", data)
        self.root = ElementTree.fromstring(data)
        self.texts = [text.text for text in self.root.iter(SVG + "text")]

    def place(self, label, axis):
        """Of the last text that reads so: the axis of time is drawn last."""
        text = [text for text in self.root.iter(SVG + "text") if text.text == label][-1]
        return float(text.get(axis))

    def curves(self):
        """The points of each line or area, in pixels."""
        return [np.array(path.get("d").strip("mz").split(), float).reshape(-1, 2).cumsum(0) / 10
                for path in self.root.iter(SVG + "path") if path.get("transform")]

    def brightest_cells(self):
        """Column and row, from the top left, of the first mosaic's brightest runs."""
        path = self.root.find(SVG + "g")[-1].get("d")
        x, y, cells = 0, 0, []
        for dx, dy, width in re.findall(r"m(\S+) (\d+)h(\d+)", path):
            x, y = x + int(dx), y + int(dy)
            cells.append((x, y))
            x += int(width)
        return cells
