using System.Reflection;

[assembly: AssemblyTitle("nanoObserver runtime")]
[assembly: AssemblyVersion("0.1.0.0")]
