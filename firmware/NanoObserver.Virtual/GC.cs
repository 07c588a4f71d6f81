using NanoObserver.Virtual;

namespace nanoFramework.Runtime.Native;

internal static class GC
{
    public static uint Run(bool compactHeap) => (uint)Chip.CollectGarbage();
}
