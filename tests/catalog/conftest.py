from kept_connections import con, con_on_each_route

__all__ = ["con", "con_on_each_route"]
