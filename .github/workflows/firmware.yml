# Builds the .nfproj projects and runs the device tests with nanoFramework's official toolchain.
# NOT YET RUN: it is written from that toolchain's documentation, and starts only by hand until it has passed once.
name: firmware (not yet run)

on: workflow_dispatch

permissions:
  contents: read

jobs:
  firmware:
    runs-on: windows-2022
    env:
      TESTS: tests\NanoObserver.DeviceTests
    steps:
      - uses: actions/checkout@v4
      - uses: nanoframework/nanobuild@v1
      - uses: microsoft/setup-msbuild@v2
        with:
          msbuild-architecture: x64
      - uses: nuget/setup-nuget@v2

      - name: Build the firmware
        run: |
          nuget restore firmware\Firmware.sln
          msbuild firmware\Firmware.sln -p:Configuration=Release

      - name: Pack the runtime
        run: nuget pack firmware\NanoObserver.Runtime\NanoObserver.Runtime.nuspec

      - name: Build the device tests
        run: |
          nuget restore $env:TESTS\packages.config -PackagesDirectory firmware\packages
          msbuild $env:TESTS\NanoObserver.DeviceTests.nfproj -p:Configuration=Release

      - name: Run them on nanoCLR
        run: |
          $vstest = vswhere -latest -find '**\TestPlatform\vstest.console.exe' | Select-Object -First 1
          & $vstest $env:TESTS\bin\Release\NFUnitTest.dll /Settings:$env:TESTS\nano.runsettings `
            /TestAdapterPath:firmware\packages\nanoFramework.TestFramework.3.0.80\lib\net48
