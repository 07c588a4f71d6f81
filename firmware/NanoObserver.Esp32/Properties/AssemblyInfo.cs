using System.Reflection;

[assembly: AssemblyTitle("nanoObserver for ESP32")]
[assembly: AssemblyVersion("0.1.0.0")]
