using NanoObserver.Boards;
using NanoObserver.Deploy;
using NanoObserver.Emit;
using NanoObserver.Link;

namespace NanoObserver.Tests.Support;

internal static class Firmwares
{
    public static CompiledObserver Pendulum { get; } = Examples.Compiled("pendulum");

    public static FirmwarePlan Plan(FirmwareChoices choices = null) =>
        new(Pendulum, BoardFile.Load(BoardFile.Default), choices ?? new());

    /// <summary>All that comes down the line in so many of its seconds.</summary>
    public static byte[] Listen(this ILine line, double seconds)
    {
        var (heard, buffer, until) = (new List<byte>(), new byte[4096], line.Now + TimeSpan.FromSeconds(seconds));
        while (line.Now < until)
        {
            heard.AddRange(buffer.AsSpan(0, line.Read(buffer, until - line.Now)));
        }

        return [.. heard];
    }

    public static List<BoardMessage> Decode(this StreamDecoder decoder, IEnumerable<byte> bytes)
    {
        decoder.Feed([.. bytes]);
        return [.. Enumerable.InfiniteSequence(0, 1).Select(_ => decoder.Next()).TakeWhile(message => message is not null)];
    }

    /// <summary>The path of one of nanoFramework's assemblies. The test is skipped without it.</summary>
    public static string Need(Package package)
    {
        var path = Toolchain.OfThisComputer.Find(package);
        if (path is null)
        {
            Assert.Inconclusive($"Needs {package}, in NuGet's cache or under NANOOBSERVER_PACKAGES.");
        }

        return path;
    }
}
