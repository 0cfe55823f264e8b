namespace SvcEmbedded.Codegen.Emit;

/// <summary>
/// Emits the ROM as a VHDL-93 entity. The words are binary literals, since before VHDL-2008 the width of a hexadecimal
/// literal must be a multiple of 4 bits.
/// </summary>
internal static class VhdlRom
{
    public static string Format(RomWords words, Prefix prefix) =>
        $"""
            {words.Comment("--")}
            -- data is the word at addr, one rising edge of clk later. Past the last word it is zero.
            library ieee;
            use ieee.std_logic_1164.all;
            use ieee.numeric_std.all;

            entity {prefix.Lower}_rom is
                port (
                    clk : in std_logic;
                    addr : in std_logic_vector({words.AddressBits - 1} downto 0);
                    data : out std_logic_vector({words.Width - 1} downto 0)
                );
            end entity;

            architecture rtl of {prefix.Lower}_rom is
                type table is array (0 to {LastAddress(words)}) of std_logic_vector({words.Width - 1} downto 0);
                constant words : table := (
            {string.Join('\n', Entries(words))}
                    others => (others => '0')
                );
            begin
                process (clk)
                begin
                    if rising_edge(clk) then
                        data <= words(to_integer(unsigned(addr)));
                    end if;
                end process;
            end architecture;

            """;

    private static int LastAddress(RomWords words) => (1 << words.AddressBits) - 1;

    private static IEnumerable<string> Entries(RomWords words) =>
        words.Binary().Select((word, address) => $"        {address} => \"{word}\",");
}
