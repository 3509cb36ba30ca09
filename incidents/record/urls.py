"""URL routes of the incident record API."""

from django.urls import path

from incidents.record.views import damage, disasters, entries

urlpatterns = [
    path("record-forms/", disasters.FormsView.as_view()),
    path("disasters/", disasters.DisastersView.as_view()),
    path("disasters/<int:number>/", disasters.CourseView.as_view()),
    path("disasters/<int:number>/reports/", damage.ReportsView.as_view()),
    path("disasters/<int:number>/damage/", damage.DamageView.as_view()),
    path("disasters/<int:number>/damage/map/", damage.DamageMapView.as_view()),
    path("disasters/<int:number>/damage/form/", damage.NationalFormView.as_view()),
    path("annual-report/", damage.AnnualView.as_view()),
    path("annual-report/form/", damage.AnnualFormView.as_view()),
    path("entries/", entries.EntriesView.as_view()),
    path("entries/check/", entries.CheckView.as_view()),
    path("entries/<int:number>/", entries.EntryView.as_view()),
    path("entries/<int:number>/form/", entries.EntryFormView.as_view()),
    path("entries/<int:number>/attachments/", entries.AttachView.as_view()),
    path("attachments/<int:number>/", entries.AttachmentView.as_view()),
]
