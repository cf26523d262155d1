"""The page of `ebmt-cat open`, and the server behind it. docs/browser.md describes both."""
