namespace NanoObserver;

/// <summary>A place in a user's file. Lines and columns count from 1; 0 means not known.</summary>
public readonly record struct Place(string File, int Line = 0, int Column = 0)
{
    public override string ToString() => Line == 0 ? File : Column == 0 ? $"{File}:{Line}" : $"{File}:{Line}:{Column}";
}
