from django.urls import path

from layers import pages, relief, streets, views

ZXY = "<int:z>/<int:x>/<int:y>"
urlpatterns = [
    path("", views.map_page, name="map"),
    path("staff/upload/", pages.staff_page, {"template": "layers/upload.html"}),
    path("staff/changes/", pages.staff_page, {"template": "layers/changes.html"}),
    path(
        f"tiles/heights/{ZXY}.bin",
        views.tile,
        {"draw": relief.height_tile, "content_type": "application/octet-stream"},
    ),
    path(
        f"tiles/roads/{ZXY}.json",
        views.tile,
        {"draw": streets.street_tile, "content_type": "application/json"},
    ),
]
