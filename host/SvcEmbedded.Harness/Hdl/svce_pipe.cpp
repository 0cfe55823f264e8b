// The clock of svce_pipe.v under Verilator.
#include "Vsvce_pipe.h"
#include "verilated.h"

double sc_time_stamp() { return 0; }

int main()
{
    // Registers start with random values, the same in each run, so that a missing reset shows.
    Verilated::randReset(2);
    Verilated::randSeed(1);
    Vsvce_pipe pipe;
    pipe.clk = 0;
    while (!Verilated::gotFinish()) {
        pipe.eval();
        pipe.clk = !pipe.clk;
    }
    pipe.final();
}
