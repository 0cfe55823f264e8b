// A self-checking test bench for any simulator. It runs the cores in svc_dut_encoder.v and svc_dut_decoder.v, and
// ends with a line that starts with PASS or FAIL.
//
// Run it in a folder written by svce vectors --format mem. Put that folder and the cores' folder on the include path.
`timescale 1ns / 1ps
`default_nettype none
`include "svc_codec.vh"

// The stream check's time-out for one block, in clocks.
`ifndef SVC_PATIENCE
`define SVC_PATIENCE 1000000
`endif

module svc_bench;
    `include "vectors.vh"

    reg clk = 1'b0;
    always #5 clk = !clk;

    // The stream check runs first, then the encoder check, and then the decoder check. A stopped clock costs no
    // simulation time.
    wire streams_failed, streams_done, encoder_done, decoder_done;
    wire [2:0] encoder_waivers, decoder_waivers;
    wire [31:0] encoded, decoded, encoder_errors, decoder_errors;
    reg encodes = 1'b0, decodes = 1'b0;
    always @(negedge clk) begin
        encodes <= streams_done === 1'b1 && encoder_done !== 1'b1;
        decodes <= encoder_done === 1'b1;
    end

    svc_stream_check #(.PATIENCE(`SVC_PATIENCE)) streams (
        .clk(clk && !encodes && !decodes), .encoder_waivers(encoder_waivers), .decoder_waivers(decoder_waivers),
        .failed(streams_failed), .done(streams_done)
    );
    svc_encoder_check #(.VECTORS(SVC_ENCODE_VECTORS)) encoder (
        .clk(clk && encodes), .waivers(encoder_waivers),
        .done(encoder_done), .checked(encoded), .errors(encoder_errors)
    );
    svc_decoder_check #(.VECTORS(SVC_ML_VECTORS)) decoder (
        .clk(clk && decodes), .waivers(decoder_waivers),
        .done(decoder_done), .checked(decoded), .errors(decoder_errors)
    );

    // Verilog-2001 cannot set an exit status. $stop gives a failing status in Verilator, and in Icarus under vvp -N.
    task fail;
        begin
            $stop;
            $finish;
        end
    endtask

    always @(posedge clk) begin
        if (SVC_FINGERPRINT != `SVC_FINGERPRINT) begin
            $display("FAIL: the vectors are of codebook %h, and the cores of %h", SVC_FINGERPRINT, `SVC_FINGERPRINT);
            fail;
        end else if (streams_failed) begin
            $display("FAIL: a core breaks the rules of its streams");
            fail;
        end else if (decoder_done) begin
            if (encoder_errors == 0 && decoder_errors == 0 && encoded + decoded > 0) begin
                $display("PASS: %0d encode and %0d ml vectors", encoded, decoded);
                $finish;
            end else begin
                $display("FAIL: %0d errors in %0d vectors", encoder_errors + decoder_errors, encoded + decoded);
                fail;
            end
        end
    end
endmodule

`default_nettype wire
