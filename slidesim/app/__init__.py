"""The workbench: a page in the browser on one project folder. It holds no mechanics."""
