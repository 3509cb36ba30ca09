import numpy as np
import pytest
import rasterio
from rasterio.transform import Affine
from rasterio.windows import Window

from geo.errors import BadFile
from geo.files import limits, open_raster
from tests.geo.files.samples import listener, write, zipped

KOBE = Affine(0.01, 0, 135.0, 0, -0.01, 34.7)
NAN = np.nan


def geotiff(folder, cells=((1.0, 2.0),), edit=lambda dataset: None, bands=1, dtype="float32", **profile):
    cells = np.array([cells] * bands, dtype=dtype)
    profile = {"crs": "EPSG:6668", "transform": KOBE} | profile
    with rasterio.open(folder / "a.tif", "w", "GTiff", *cells.shape[::-1], dtype=dtype, **profile) as dataset:
        edit(dataset)
        dataset.write(cells)
    return folder / "a.tif"


def heights(path, crs=None):
    with open_raster(path, crs) as raster:
        return raster.read()


def test_a_zipped_geotiff_gives_its_grid_footprint_and_windows(tmp_path):
    packed = zipped({"dem.tif": geotiff(tmp_path, [[1, 2, 3], [4, 5, 6]]).read_bytes()})
    with open_raster(write(tmp_path, packed, "a.zip")) as raster:
        assert (raster.shape, raster.transform, raster.crs.to_epsg()) == ((2, 3), KOBE, 6668)
        assert raster.footprint.bounds == pytest.approx((135.0, 34.68, 135.03, 34.7))
        assert raster.read(Window(1, 1, 2, 1)).tolist() == [[5, 6]]


def test_scale_and_offset_apply_after_nodata(tmp_path):
    def in_centimetres(dataset):
        dataset.scales, dataset.offsets = [0.01], [-1]

    cells = heights(geotiff(tmp_path, [[350, 0]], in_centimetres, dtype="int16", nodata=0))
    assert cells.dtype == np.float32
    np.testing.assert_allclose(cells, [[2.5, NAN]])


def test_masked_cells_are_nodata(tmp_path):
    path = geotiff(tmp_path, edit=lambda dataset: dataset.write_mask(np.array([[True, False]])))
    np.testing.assert_equal(heights(path), [[1, NAN]])


def test_untagged_nodata_is_never_deep_ground(tmp_path):
    with open_raster(geotiff(tmp_path, [[-9999, -32768, -2]])) as raster:
        np.testing.assert_equal(raster.read(), [[NAN, NAN, -2]])
        assert len(raster.warnings) == 2


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
@pytest.mark.parametrize(
    ("profile", "message"),
    [
        ({"crs": None}, "no coordinate system"),
        ({"transform": None}, "no georeferencing"),
        ({"bands": 3, "dtype": "uint8"}, "picture"),
        ({"transform": Affine(0.01, 0, 2, 0, -0.01, 48)}, "outside Japan"),
    ],
)
def test_an_unusable_raster_is_refused_with_its_reason(tmp_path, profile, message):
    with pytest.raises(BadFile, match=rf"^a\.tif: .*{message}"):
        heights(geotiff(tmp_path, **profile))


def test_a_missing_crs_can_be_given(tmp_path):
    assert heights(geotiff(tmp_path, crs=None), "EPSG:6668").tolist() == [[1, 2]]


def test_a_truncated_geotiff_is_refused(tmp_path):
    whole = geotiff(tmp_path, np.ones((200, 200))).read_bytes()
    with pytest.raises(BadFile, match="cut short"):
        heights(write(tmp_path, whole[: len(whole) // 2]))


def test_too_many_cells_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "RASTER_CELLS", 1)
    with pytest.raises(BadFile, match="limit of 1 cells"):
        heights(geotiff(tmp_path))


def test_a_vrt_in_disguise_is_not_a_geotiff(tmp_path):
    with pytest.raises(BadFile, match="not a GeoTIFF"):
        heights(write(tmp_path, '<VRTDataset rasterXSize="1" rasterYSize="1"/>', "a.tif"))


def test_a_sidecar_is_not_opened(tmp_path):
    sidecar = '<PAMDataset><PAMRasterBand band="1"><NoDataValue>1</NoDataValue></PAMRasterBand></PAMDataset>'
    path = geotiff(tmp_path)
    write(tmp_path, sidecar, "a.tif.aux.xml")
    assert heights(path).tolist() == [[1, 2]]


def test_an_overview_link_inside_the_file_is_not_followed(tmp_path):
    with listener() as (url, requests):
        link = {"OVERVIEW_FILX": f"/vsicurl/{url}"}
        path = geotiff(tmp_path, edit=lambda dataset: dataset.update_tags(ns="OVERVIEWS", **link))
        # Renamed afterwards, so that the writer has no link to follow either.
        path.write_bytes(path.read_bytes().replace(b"OVERVIEW_FILX", b"OVERVIEW_FILE"))
        with pytest.raises(BadFile, match="another file"):
            heights(path)
    assert requests == []
