"""Views that use the database, a user, a form, JSON and a template."""

import json

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import JsonResponse
from django.shortcuts import get_object_or_404, redirect
from django.views import View
from django.views.generic import ListView

from .models import Book


class ReviewForm(forms.Form):
    email = forms.EmailField()
    stars = forms.IntegerField(min_value=1, max_value=5)

    def clean_stars(self):
        if self.cleaned_data["stars"] == 3:
            raise forms.ValidationError("Make up your mind.")
        return self.cleaned_data["stars"]


class Books(ListView):
    model = Book
    template_name = "books.html"

    def get_queryset(self):
        if self.request.GET.get("q"):
            return Book.objects.filter(title__icontains=self.request.GET["q"])
        return Book.objects.all()


class Wishes(View):
    def post(self, request):
        wish = json.loads(request.body)
        if wish["year"] < 1900:
            return JsonResponse({"rare": True})
        return JsonResponse({"rare": False}, status=201)


@login_required
def borrow(request, pk):
    book = get_object_or_404(Book, pk=pk)
    if book.copies == 0 and not request.user.is_staff:
        messages.error(request, "None left.")
        return redirect("books")
    book.copies = max(book.copies - 1, 0)
    book.save()
    return JsonResponse({"left": book.copies})


def review(request):
    form = ReviewForm(request.POST)
    if request.method == "POST" and form.is_valid():
        return JsonResponse({"stars": form.cleaned_data["stars"]})
    return JsonResponse({}, status=400)
