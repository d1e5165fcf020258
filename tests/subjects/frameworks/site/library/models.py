"""Models with a relation, choices, a queryset and a check."""

from django.core.exceptions import ValidationError
from django.db import models


class Author(models.Model):
    name = models.CharField(max_length=40)

    def standing(self):
        return "published" if self.books.exists() else "unknown"


class BookQuerySet(models.QuerySet):
    def in_stock(self, strict=False):
        return self.filter(copies__gt=1) if strict else self.filter(copies__gt=0)


class Book(models.Model):
    title = models.CharField(max_length=80)
    author = models.ForeignKey(Author, models.CASCADE, related_name="books")
    copies = models.PositiveIntegerField(default=1)
    kind = models.CharField(max_length=1, choices=[("p", "paper"), ("e", "electronic")])

    objects = BookQuerySet.as_manager()

    def clean(self):
        if self.kind == "e" and self.copies > 1:
            raise ValidationError("An e-book has one copy.")
