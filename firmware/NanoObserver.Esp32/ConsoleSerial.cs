using System;
using NanoObserver.Runtime.Loop;

namespace NanoObserver.Esp32;

/// <summary>Text over the cable that the board is flashed through. It carries no commands.</summary>
/// <remarks>The console takes only strings, so this is the one place where the loop allocates: a string for each write.</remarks>
internal sealed class ConsoleSerial : ISerial
{
    private readonly char[] _text = new char[128];

    public int Read(byte[] buffer) => 0;

    public void Write(byte[] buffer, int offset, int count)
    {
        for (var done = 0; done < count;)
        {
            var length = 0;
            while (length < _text.Length && done < count)
            {
                _text[length++] = (char)buffer[offset + done++];
            }

            Console.Write(new string(_text, 0, length));
        }
    }
}
