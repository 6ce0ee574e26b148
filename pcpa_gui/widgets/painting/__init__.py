"""Panels draw through a painter, which records marks. Renderers and hit-testing read them."""
