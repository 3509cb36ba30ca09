"""URL routes of tiles, downloads, print and the CAP feed."""

from django.urls import path

from layers import cap_feed
from layers.exports import downloads, qgis
from layers.ogc.wmts import wmts
from layers.printing import views as printing
from layers.tiles import landmark_tiles, wave_frames
from layers.tiles import views as tile_views

ZXY = "<int:z>/<int:x>/<int:y>"
urlpatterns = [
    path("cap/", cap_feed.feed),
    path("cap/<int:number>.xml", cap_feed.message),
    path(f"tiles/heights/{ZXY}.bin", tile_views.heights),
    path(f"tiles/roads/{ZXY}.json", tile_views.roads),
    path(f"tiles/landmarks/{ZXY}.json", landmark_tiles.landmarks),
    path(f"tiles/depth/<str:slug>/{ZXY}.png", tile_views.depth),
    path(f"tiles/depth/<str:slug>/{ZXY}.bin", tile_views.depth_classes),
    path("tiles/wave/<str:slug>/<int:number>.png", wave_frames.frame),
    path(f"tiles/level/<str:level_m>/{ZXY}.png", tile_views.depth),
    path(f"tiles/waters/<str:code>/{ZXY}.png", tile_views.waters),
    path("wmts", wmts),
    path("wmts/1.0.0/WMTSCapabilities.xml", wmts),
    path("layers/takadai.qlr", qgis.layer_file),
    path("print/map.pdf", printing.map_file),
    path("print/atlas.pdf", printing.atlas_file),
    path("print/appendix.xlsx", printing.appendix_file),
    path("downloads/standard/shelters.csv", downloads.standard_shelters),
    path("downloads/depth/<str:slug>.tif", downloads.depth_file),
    path("downloads/<slug:name>.<str:ending>", downloads.layer_file),
]
