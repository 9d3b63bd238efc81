"""One ``style``, the ``charts`` that chapters share, and each study's own figures."""
