// The sizes that follow from a codebook's tables. Put this folder on the include path.
`ifndef SVC_CODEC_VH
`define SVC_CODEC_VH

`include "svc_tables.vh"

// A "step" is one clock of the search, and one word of the ROM. Under colex a step correlates one column on both rails.
// Under grouped a step correlates an I column and a Q column, and a group takes 2^SVC_INDEX_BITS steps.
`define SVC_INDEX_BITS (`SVC_I_BITS > `SVC_Q_BITS ? `SVC_I_BITS : `SVC_Q_BITS)
`define SVC_ROM_BITS ((`SVC_GROUPED + 1) * `SVC_CHIPS)

// Signed widths that no input can overflow. A matched value is always wider than a soft value.
`define SVC_MATCHED_BITS (2 * `SVC_SAMPLE_BITS > `SVC_SOFT_BITS ? 2 * `SVC_SAMPLE_BITS : `SVC_SOFT_BITS + 1)
`define SVC_CORRELATION_BITS (`SVC_SOFT_BITS + `SVC_CHIP_INDEX_BITS)
`define SVC_METRIC_BITS (`SVC_CORRELATION_BITS + 1)

// The number of bytes in a soft value, on the wire and in vector files. A correlation has twice as many bytes.
`define SVC_SOFT_BYTES (`SVC_SOFT_BITS <= 8 ? 1 : 2)

// The stage numbers of the wire protocol. A stage's number is also its bit position in a mask of stages.
`define SVC_STAGE_SUPPORT 0
`define SVC_STAGE_SAMPLES 1
`define SVC_STAGE_MATCHED 2
`define SVC_STAGE_SHIFT 3
`define SVC_STAGE_SOFT 4
`define SVC_STAGE_CORRELATION 5
`define SVC_STAGE_MESSAGE 6
`define SVC_STAGE_METRIC 7
`define SVC_STAGE_CONFIDENCE 8
`define SVC_STAGE_ERASED 9

`endif
