"""WSGI entry, for `flask --app app run` and `gunicorn app:app`."""

from readingroom import create_app

app = create_app()
