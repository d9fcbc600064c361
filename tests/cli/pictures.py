"""Reads back what an SVG of the program shows."""
import base64
import io
import re
from xml.etree import ElementTree

import numpy as np
import PIL.Image

SVG = "{http://www.w3.org/2000/svg}"


class Picture:
    def __init__(self, data):
        assert len(data) < 2_000_000
        assert not re.search(rb"\b(nan|inf)\b", re.sub(rb"base64,[^\"]*", b"", data))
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

    def scalogram(self):
        """The first image's steps of colour, and the x of each column and the y of each row."""
        image = self.root.find(SVG + "image")
        data = image.get("{http://www.w3.org/1999/xlink}href").split(",")[1]
        steps = np.array(PIL.Image.open(io.BytesIO(base64.b64decode(data))), int)
        x, y = (float(image.get(start)) + float(image.get(size)) * (np.arange(n) + 0.5) / n
                for start, size, n in zip("xy", ["width", "height"], steps.shape[::-1]))
        return steps, x, y

    def brightest_cells(self):
        """Column and row, from the top left, of the first mosaic's brightest runs."""
        path = self.root.find(SVG + "g")[-1].get("d")
        x, y, cells = 0, 0, []
        for dx, dy, width in re.findall(r"m(\S+) (\d+)h(\d+)", path):
            x, y = x + int(dx), y + int(dy)
            cells.append((x, y))
            x += int(width)
        return cells
