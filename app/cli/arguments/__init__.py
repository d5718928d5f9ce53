"""The commands and their options. Nothing heavy is imported here, so that --help is quick.

Each module has `register(commands)`. A handler is named as "module:function" within app.cli.
"""
