from rest_framework.routers import SimpleRouter

from geo import views

router = SimpleRouter()
router.register("jurisdictions", views.JurisdictionRecords)
router.register("towns", views.TownRecords)
urlpatterns = router.urls
