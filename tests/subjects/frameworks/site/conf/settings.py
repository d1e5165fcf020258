import os

SECRET_KEY = os.environ["LIBRARY_SECRET"]
INSTALLED_APPS = ["django.contrib.auth", "django.contrib.contenttypes", "library"]
DATABASES = {"default": {"ENGINE": "django.db.backends.postgresql", "NAME": "library"}}
TEMPLATES = [{"BACKEND": "django.template.backends.django.DjangoTemplates", "APP_DIRS": True}]
ROOT_URLCONF = "conf.urls"
