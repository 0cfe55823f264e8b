using System.Diagnostics;

namespace SvcEmbedded.Tests.Firmware;

/// <summary>The output of svce emit --format library, in CMake, Arduino and Python builds.</summary>
public class LibraryTests
{
    private const string ArduinoHardware = "/usr/share/arduino/hardware";

    [Fact]
    public void Two_libraries_join_a_CMake_project_which_links_no_matrix_that_it_does_not_need()
    {
        Shell.Require("cmake", "make", "cc", "c++");
        using var work = new Workspace();
        Emit(work, FirmwareBuild.Shapes["linear 15x128"](), "up");
        Emit(work, FirmwareBuild.Shapes["15x24"](), "down");
        work.Write(
            "CMakeLists.txt",
            """
            cmake_minimum_required(VERSION 3.13)
            project(radio CXX)
            add_subdirectory(up)
            add_subdirectory(down)
            target_compile_definitions(up_codec PUBLIC UP_WALSH_BYTES=64)
            add_executable(radio main.cpp)
            target_link_libraries(radio PRIVATE up_codec down_codec -Wl,--gc-sections)
            """
        );
        work.Write(
            "main.cpp",
            """
            #include <cstdio>
            #include <down_codec.h>
            #include <up_codec.h>
            int main() {
                int16_t y[UP_SAMPLES], h[UP_SAMPLES];
                for (unsigned i = 0; i < UP_SAMPLES; i++) h[i] = i % 2 ? 0 : 1000;
                up_decoder up; up_decision one; down_decoder down; down_decision two;
                up_encode(201, y); up_decode_ml(&up, y, h, &one);
                down_encode(45, y); down_decode_ml(&down, y, h, &two);
                std::printf("%d %d\n", one.message, two.message);
            }
            """
        );
        RunResult run = work.Bash(
            "(cmake -B build && cmake --build build) >log; build/radio; nm build/radio | grep -o '[a-z]*_matrix'"
        );
        Assert.Equal(("201 45\ndown_matrix\n", ""), (run.Expect(0).Output, run.Error));
    }

    [Theory]
    [InlineData("--mapping colex", "svc")]
    [InlineData("--mapping grouped", "uplink")]
    public async Task The_sketch_builds_for_an_Uno_and_decodes_in_simavr(string options, string prefix)
    {
        Shell.Require("arduino-builder", "avr-gcc", "simavr");
        if (!Directory.Exists(ArduinoHardware))
            Shell.SkipAsMissing("arduino-core-avr");
        using var work = new Workspace();

        // Debian's core needs DECIMAL_DIG, which its compiler does not give to C++.
        work.Bash(
                $"""
                svce design --bits 11 --chips 25 {options} -o book.json
                svce emit book.json --format library --prefix {prefix} -o libraries/{prefix}_codec
                mkdir build
                arduino-builder -hardware {ArduinoHardware} -tools /usr/bin -libraries libraries \
                    -fqbn arduino:avr:uno -build-path "$PWD/build" -prefs compiler.cpp.extra_flags=-DDECIMAL_DIG=17 \
                    -hardware /usr/share/arduino-builder \
                    libraries/{prefix}_codec/examples/{prefix}_example/{prefix}_example.ino
                """
            )
            .Expect(0);

        // A sketch never ends. simavr shows its lines on standard error.
        string[] args = ["-m", "atmega328p", "-f", "16000000", $"build/{prefix}_example.ino.elf"];
        using Process simavr = Shell.Start(work.Root, "simavr", args);
        try
        {
            foreach (int message in (int[])[0, 682, 2047])
            {
                Task<string?> line = simavr.StandardError.ReadLineAsync(TestContext.Current.CancellationToken).AsTask();
                Assert.Matches(
                    $"sent {message}, decoded {message}, confidence 255",
                    await line.WaitAsync(TestHarness.GenerousTimeouts.Timeout, TestContext.Current.CancellationToken)
                );
            }
        }
        finally
        {
            simavr.Kill();
        }
    }

    [Theory]
    [InlineData("gcc")]
    [InlineData("clang")]
    public void The_manuals_Python_calls_the_codec(string compiler)
    {
        Shell.Require(compiler, "python3");
        using var work = new Workspace();
        work.Svce("design", "--bits", "11", "--chips", "25", "--mapping", "grouped", "-o", "book.json").Expect(0);
        work.Write("example.py", Docs.Blocks("docs/library.md", "python")[0]);
        string commands = Docs.Blocks("docs/library.md", "sh")[^1]
            .Replace("cc -", $"{compiler} -", StringComparison.Ordinal);
        Assert.EndsWith(
            "201 255\n",
            work.Bash($"{commands}python3 example.py").Expect(0).Output,
            StringComparison.Ordinal
        );
    }

    private static void Emit(Workspace work, Codebook book, string prefix) =>
        work.Svce("emit", work.Save(book), "--format", "library", "--prefix", prefix, "-o", prefix).Expect(0);
}
