"""The practice pages, the JSON API and the LTI tool's pages."""
