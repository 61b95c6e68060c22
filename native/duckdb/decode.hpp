// The native primitive that turns a page of dictionary indices into text.
//
//   __duckclique_decode_native(STRUCT(indices INTEGER[][], texts VARCHAR[])) -> VARCHAR[][]
//
// DuckDB can do this itself for an Arrow dictionary, but it gives every such dictionary an entry for NULL,
// and then copies a validity bit for each cell. That is a fifth of the time of a large listing. Anyone can
// call the primitive, so it trusts nothing but the type of its argument, which DuckDB has checked.
#pragma once

#include "duckdb/c_api.hpp"

namespace duckclique::duckdb {

void decode(Handle info, Handle arguments, Handle result);

void add_decode_primitive(Handle connection);

}  // namespace duckclique::duckdb
