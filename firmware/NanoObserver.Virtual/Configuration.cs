namespace nanoFramework.Hardware.Esp32;

internal static class Configuration
{
    public static int TxPin = -1;
    public static int RxPin = -1;

    public static void SetPinFunction(int pin, DeviceFunction value)
    {
        TxPin = value == DeviceFunction.COM2_TX ? pin : TxPin;
        RxPin = value == DeviceFunction.COM2_RX ? pin : RxPin;
    }
}
