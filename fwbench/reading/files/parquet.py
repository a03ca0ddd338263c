"""Parquet, through pyarrow. Its table is judged as a DataFrame is."""

from fwbench.errors import InputError, clipped
from fwbench.graphs.graph import Graph
from fwbench.reading.convert import from_object
from fwbench.reading.files.document import Document, check_unpacked
from fwbench.reading.options import Options
from fwbench.reading.tables.frame import from_edge_frame


def read(document: Document, options: Options) -> Graph:
    from pyarrow import BufferReader, parquet

    try:
        about = parquet.read_metadata(BufferReader(document.data))
        groups = map(about.row_group, range(about.num_row_groups))
        parts = [group.column(at) for group in groups for at in range(about.num_columns)]
        # A value that repeats takes next to no room until it is read.
        check_unpacked(sum(max(8 * one.num_values, one.total_uncompressed_size) for one in parts))
        texts = [column.path for column in about.schema if column.physical_type == "BYTE_ARRAY"]
        file = parquet.ParquetFile(
            BufferReader(document.data), read_dictionary=texts, page_checksum_verification=True
        )
        frame = file.read(use_threads=False).to_pandas(use_threads=False)
    except InputError:
        raise
    # pyarrow and pandas each fail in several ways of their own.
    except Exception as error:
        raise InputError(f"the file is damaged or truncated: {clipped(error, 100)}") from None
    if frame.empty:
        raise InputError("the table is empty")
    if options.format == "edgelist":
        graph = from_edge_frame(frame, options, [])
    else:
        graph = from_object(frame.to_numpy() if options.format == "matrix" else frame, options)
    document.check_size(graph.n)
    return graph
