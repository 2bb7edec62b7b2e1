"""Numbered figures and equations, admonitions, citations and glossary links.

MyST's own syntax for these shows as raw text in JupyterLab. So notebooks write plain forms, which
`in_book` and `in_report` turn into the real thing.
"""
