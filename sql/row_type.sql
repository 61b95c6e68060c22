-- The names and types of the columns of a CTE, as the text of a STRUCT type. It is known while binding, and reads no rows.
typeof((SELECT __duckclique_row FROM $cte __duckclique_row))
