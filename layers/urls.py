from django.urls import path

from layers import cap, directory, downloads, pages, qgis, tile_views, views
from layers.printing import views as printing

ZXY = "<int:z>/<int:x>/<int:y>"
urlpatterns = [
    path("", views.map_page, name="map"),
    path("duty/", pages.staff_page, {"template": "layers/duty.html"}),
    path("estimates/", pages.staff_page, {"template": "layers/estimates.html"}),
    path("record/", pages.staff_page, {"template": "layers/record.html"}),
    path("cap/", cap.feed),
    path("cap/<int:number>.xml", cap.message),
    path("go/", pages.resident_page),
    path("go/offline.js", pages.offline_worker),
    path("readiness/", pages.readiness_page),
    path("staff/add/", pages.staff_page, {"template": "layers/add.html"}),
    path("staff/upload/", pages.staff_page, {"template": "layers/upload.html"}),
    path("staff/changes/", pages.staff_page, {"template": "layers/changes.html"}),
    path(f"tiles/heights/{ZXY}.bin", tile_views.heights),
    path(f"tiles/roads/{ZXY}.json", tile_views.roads),
    path(f"tiles/depth/<str:slug>/{ZXY}.png", tile_views.depth),
    path(f"tiles/level/<str:level_m>/{ZXY}.png", tile_views.depth),
    path("wmts", tile_views.wmts),
    path("wmts/1.0.0/WMTSCapabilities.xml", tile_views.wmts),
    path("layers/", directory.page),
    path("layers/takadai.qlr", qgis.layer_file),
    path("layers/<str:name>.svg", directory.preview),
    path("print/map.pdf", printing.map_file),
    path("print/appendix.xlsx", printing.appendix_file),
    path("downloads/standard/shelters.csv", downloads.standard_shelters),
    path("downloads/depth/<str:slug>.tif", downloads.depth_file),
    path("downloads/<slug:name>.<str:ending>", downloads.layer_file),
]
