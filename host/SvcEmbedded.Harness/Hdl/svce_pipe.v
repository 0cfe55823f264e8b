// Runs an agent for SimulatorLink, one turn (a run of clocks) at a time. The macro SVCE_AGENT names the agent's module.
// All numbers are hexadecimal.
//
// A turn starts with a request on standard input: four digits for the maximum number of clocks, four digits for a byte
// count, and then the bytes for the agent. The turn ends with a line on standard output: "@svce", the number of clocks
// run, the number of bytes that the agent accepted, and the bytes that the agent sent.
//
// If the macro SVCE_STREAM_CHECK names a module, that check runs before the agent starts. Meanwhile the line
// "@svce alive" comes every BEAT clocks. In any case the line "@svce ready" comes before the first turn.
`timescale 1ns / 1ps
`default_nettype none

`ifdef VERILATOR
module svce_pipe (input wire clk);
`else
module svce_pipe;
    reg clk = 1'b0;
    always #5 clk = !clk;
`endif
    // SimulatorLink limits both the queued bytes and the clocks per turn to ROOM.
    localparam ROOM = 4096;
    localparam BEAT = 256;
    localparam [15:0] WINDOW = 16'd2048;
    localparam [7:0] FLAG = 8'h7e;
    localparam STANDARD_INPUT = 32'h8000_0000, STANDARD_OUTPUT = 32'h8000_0001;

    reg rst = 1'b1, request_valid = 1'b0;
    reg [7:0] request_data = 8'd0;
    wire request_ready, reply_valid;
    wire [7:0] reply_data;

    reg runs_agent = 1'b0;
    wire agent_clk = clk && runs_agent;
    wire is_checked;
`ifdef SVCE_STREAM_CHECK
    `SVCE_STREAM_CHECK #(.PATIENCE(`SVCE_PATIENCE)) streams (
        .clk(clk && !runs_agent), .encoder_waivers(), .decoder_waivers(), .failed(), .done(is_checked)
    );
`else
    assign is_checked = 1'b1;
`endif

    integer check_clocks = 0;
    always @(negedge clk) begin
        if (!runs_agent) begin
            check_clocks = check_clocks + 1;
            runs_agent <= is_checked === 1'b1;
            if (is_checked === 1'b1 || check_clocks % BEAT == 0) begin
                $write("\n@svce %0s\n", is_checked === 1'b1 ? "ready" : "alive");
                $fflush(STANDARD_OUTPUT);
            end
        end
    end

    `SVCE_AGENT agent (
        .clk(agent_clk), .rst(rst), .window(WINDOW),
        .s_axis_tdata(request_data), .s_axis_tvalid(request_valid), .s_axis_tready(request_ready),
        .m_axis_tdata(reply_data), .m_axis_tvalid(reply_valid), .m_axis_tready(1'b1)
    );

    reg [7:0] waiting [0:ROOM-1];
    reg [7:0] sent [0:ROOM-1];
    integer first = 0, count = 0, budget = 0, clocks = 0, taken = 0, sent_count = 0;
    integer n, value, digit;

    task read_number(input integer digits, output integer number);
        begin
            number = 0;
            repeat (digits) begin
                digit = $fgetc(STANDARD_INPUT);
                if (digit < 0)
                    $finish;
                else
                    number = 16 * number + (digit >= "a" ? digit - "a" + 10 : digit - "0");
            end
        end
    endtask

    task start_turn;
        begin
            read_number(4, budget);
            read_number(4, n);
            repeat (n) begin
                read_number(2, value);
                waiting[(first + count) % ROOM] = value[7:0];
                count = count + 1;
            end
        end
    endtask

    task end_turn;
        begin
            $write("\n@svce %0h %0h ", clocks, taken);
            for (n = 0; n < sent_count; n = n + 1)
                $write("%h", sent[n]);
            $write("\n");
            $fflush(STANDARD_OUTPUT);
            clocks = 0;
            taken = 0;
            sent_count = 0;
        end
    endtask

    always @(posedge agent_clk) begin
        rst <= 1'b0;
        if (!rst) begin
            if (clocks == 0)
                start_turn;
            clocks = clocks + 1;
            if (request_valid && request_ready) begin
                first = (first + 1) % ROOM;
                count = count - 1;
                taken = taken + 1;
            end
            request_valid <= count > 0;
            if (count > 0)
                request_data <= waiting[first];
            if (reply_valid) begin
                sent[sent_count] = reply_data;
                sent_count = sent_count + 1;
            end

            // End the turn early once every request is answered, as further clocks would be wasted.
            if (clocks == budget)
                end_turn;
            else if (count == 0 && request_ready && reply_valid && reply_data == FLAG)
                end_turn;
        end
    end
endmodule

`default_nettype wire
