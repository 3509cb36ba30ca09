"""Loads every collection and the layer file in headless QGIS. It needs Debian's python3-qgis, and its Python:

/usr/bin/python3 tests/qgis/check.py http://127.0.0.1:8000 [picture.png]
"""

import json
import os
import sys
import tempfile
from urllib.request import urlopen

os.environ["QT_QPA_PLATFORM"] = "offscreen"

from qgis import core
from qgis.PyQt.QtCore import QSize


def check_collections(site):
    for collection in json.load(urlopen(f"{site}/ogc/collections"))["collections"]:
        name = collection["id"]
        address = f"{site}/ogc/collections/{name}"
        matched = json.load(urlopen(f"{address}/items?limit=1"))["numberMatched"]
        layer = core.QgsVectorLayer(f"pageSize='1000' typename='{name}' url='{site}/ogc'", name, "OAPIF")
        read = sum(1 for _ in layer.getFeatures())
        missing = set(json.load(urlopen(f"{address}/schema"))["properties"]) - {
            "geometry",
            *layer.fields().names(),
        }
        print(
            f"{name}: {read} of {matched} rows, {core.QgsWkbTypes.displayString(layer.wkbType())}, {len(missing)} fields missing"
        )
        assert layer.isValid()
        assert read == matched
        assert not (missing and matched)


def check_layer_file(site, picture):
    project = core.QgsProject.instance()
    with tempfile.NamedTemporaryFile(suffix=".qlr") as file:
        file.write(urlopen(f"{site}/layers/takadai.qlr").read())
        file.flush()
        assert core.QgsLayerDefinition.loadLayerDefinition(file.name, project, project.layerTreeRoot())[0]
    layers = project.layerTreeRoot().layerOrder()
    print(f"The layer file adds {len(project.mapLayers())} layers.")
    assert layers
    assert all(layer.isValid() for layer in project.mapLayers().values())
    if picture:
        settings = core.QgsMapSettings()
        settings.setLayers([*project.layerTreeRoot().checkedLayers(), layers[-2]])
        top = settings.layers()[0]
        settings.setDestinationCrs(core.QgsCoordinateReferenceSystem("EPSG:3857"))
        settings.setExtent(settings.layerExtentToOutputExtent(top, top.extent()))
        settings.setOutputSize(QSize(1000, 700))
        job = core.QgsMapRendererSequentialJob(settings)
        job.start()
        job.waitForFinished()
        job.renderedImage().save(picture)


if __name__ == "__main__":
    application = core.QgsApplication([], False)
    application.initQgis()
    print("QGIS", core.Qgis.version())
    check_collections(sys.argv[1])
    check_layer_file(sys.argv[1], sys.argv[2] if sys.argv[2:] else None)
    sys.stdout.flush()
    # QGIS can crash while Python tears it down.
    os._exit(0)
