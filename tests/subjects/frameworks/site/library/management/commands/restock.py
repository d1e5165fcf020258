"""A management command."""

from django.core.management.base import BaseCommand, CommandError

from library.models import Book


class Command(BaseCommand):
    def add_arguments(self, parser):
        parser.add_argument("books", nargs="+", type=int)
        parser.add_argument("--loud", action="store_true")

    def handle(self, *args, **options):
        if not Book.objects.filter(pk__in=options["books"]).update(copies=5):
            raise CommandError("no such book")
        self.stdout.write("DONE" if options["loud"] else "done")
