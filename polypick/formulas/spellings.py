"""The name under which the command line imports `plain_text`."""

from polypick.syntax.spellings import plain_text as plain_text
