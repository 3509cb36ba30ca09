import pytest

from geo.api.lanes import lane_of


@pytest.mark.parametrize(
    ("request_line", "lane"),
    [
        ("GET /go/", "live"),
        ("GET /static/takadai/takadai.css", "live"),
        ("GET /cap/3.xml", "live"),
        ("GET /healthz", "live"),
        ("GET /api/v1/warnings/", "live"),
        ("GET /api/v1/orders/?drill=true", "duty"),
        ("GET /api/v1/orders/?format=xlsx", "heavy"),
        ("POST /api/v1/orders/", "orders"),
        ("POST /api/v1/shelter-status/", "orders"),
        ("POST /api/v1/broadcasts/sent/", "orders"),
        ("POST /api/v1/bulletins/", "orders"),
        ("GET /api/v1/broadcasts/", "duty"),
        ("GET /duty/", "duty"),
        ("POST /accounts/login/", "duty"),
        ("POST /api/v1/entries/", "duty"),
        ("GET /api/v1/evacuation/route/", "resident"),
        ("GET /api/v1/place/", "resident"),
        ("GET /api/v1/geocode/", "resident"),
        ("GET /api/v1/evacuation/reach/", "heavy"),
        ("GET /api/v1/evacuation/reach/?wait=false", "general"),
        ("GET /print/map.pdf?wait=false", "heavy"),
        ("GET /downloads/towns.csv", "heavy"),
        ("POST /api/v1/imports/", "heavy"),
        ("GET /staff/add/", "general"),
        ("GET /ogc/collections", "general"),
        ("GET /nothing", "general"),
    ],
)
def test_a_request_is_served_in_the_lane_that_its_view_declares(request_line, lane):
    method, address = request_line.split()
    path, _, query = address.partition("?")
    assert lane_of(method, path, query).name == lane
