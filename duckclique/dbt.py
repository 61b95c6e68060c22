"""A dbt-duckdb plugin. To load it, put `plugins: [{module: duckclique.dbt}]` in a profile's target."""

import duckdb
from dbt.adapters.duckdb.plugins import BasePlugin  # type: ignore[import-not-found, unused-ignore]

from ._register import register

__all__ = ["Plugin"]


class Plugin(BasePlugin):  # type: ignore[misc, unused-ignore]
    """Makes the functions available to models, tests and hooks. dbt makes it, and calls its methods.

    Args:
        name: The name that the profile gives the plugin.
        plugin_config: Its `config` in the profile. This plugin has no options.
        credentials: The profile's target, which is not used.
    """

    def configure_connection(self, conn: duckdb.DuckDBPyConnection) -> None:
        """Register the functions when dbt opens the database.

        Args:
            conn: dbt's connection. It outlives every cursor, so it is the one to create the UDFs.
        """
        register(conn)

    def configure_cursor(self, cursor: duckdb.DuckDBPyConnection) -> None:
        """Register the functions on a cursor, which does not inherit them.

        Args:
            cursor: The cursor on which dbt is about to run a model, test or hook.
        """
        register(cursor)
