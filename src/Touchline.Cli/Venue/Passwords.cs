using System.CommandLine;
using System.Text;
using Touchline.Gateway.Configuration;
using Touchline.Market;

namespace Touchline.Cli.Venue;

/// <summary><c>venue password</c>. It takes no password as an argument, where other users and the shell's history would see it.</summary>
internal static class Passwords
{
    private const int Shortest = 8;

    public static Command Create()
    {
        var command = new Command("password", """
            Reads a member's password from the terminal or standard input, and prints the hash to put in the configuration.

            Example:
              touchline venue password < firm1.secret
            """);
        command.SetAction(_ => Console.WriteLine(PasswordHash.Of(Checked(Console.IsInputRedirected ? ReadLine() : Ask()))));
        return command;
    }

    private static string Checked(string password) =>
        password.Length is >= Shortest and <= PasswordHash.LongestPassword && !password.AsSpan().ContainsAnyExceptInRange(' ', '~')
            ? password
            : throw new InputException(
                "standard input", $"a password is {Shortest} to {PasswordHash.LongestPassword} printable ASCII characters",
                "Give one such line.");

    private static string ReadLine()
    {
        var start = new char[PasswordHash.LongestPassword + 2];
        return new string(start, 0, Console.In.ReadBlock(start)).TrimStart('\uFEFF').Split('\r', '\n')[0];
    }

    private static string Ask()
    {
        Console.Error.Write("Password: ");
        var typed = new StringBuilder();
        for (ConsoleKeyInfo key; (key = Console.ReadKey(intercept: true)).Key != ConsoleKey.Enter;)
        {
            _ = key.Key == ConsoleKey.Backspace
                ? typed.Remove(Math.Max(0, typed.Length - 1), Math.Min(1, typed.Length))
                : typed.Append(key.KeyChar);
        }

        Console.Error.WriteLine();
        return typed.ToString();
    }
}
