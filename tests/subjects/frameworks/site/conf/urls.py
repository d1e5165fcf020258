from django.urls import path

from library import views

urlpatterns = [
    path("", views.Books.as_view(), name="books"),
    path("<int:pk>/borrow", views.borrow),
    path("review", views.review),
]
