"""The English templates of messages and terms, by area."""
