namespace nanoFramework.Hardware.Esp32;

internal enum DeviceFunction
{
    COM2_TX = 0x30200,
    COM2_RX = 0x30201,
}
