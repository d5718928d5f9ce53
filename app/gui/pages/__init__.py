"""The window's pages, one package each.

A package's __init__ gives ORDER and TITLE, and its `page` module a class Page(context).
"""
