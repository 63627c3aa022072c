@echo off
rem Starts the JVM on the jars in ..\lib. JAVA_HOME chooses the JVM, and JAVA_OPTS adds flags.
setlocal

set "java=java"
if defined JAVA_HOME set "java=%JAVA_HOME:"=%\bin\java.exe"
if defined JAVA_HOME (if not exist "%java%" goto no_java) else (where /q java || goto no_java)

set "flags=-XX:+ExitOnOutOfMemoryError -XX:MaxRAMPercentage=70"
rem Without these, Java 24 and later warn about WebRTC's library and about Netty.
set "flags=%flags% --enable-native-access=ALL-UNNAMED -Dsun.misc.unsafe.memory.access=allow"
rem The JVM refuses to start with two collectors, so whoever gives flags chooses it too.
if not defined JAVA_OPTS set "flags=%flags% -XX:+UseSerialGC -Xms16m -Xmn12m"

"%java%" %flags% %JAVA_OPTS% -cp "%~dp0..\lib\*" dev.segswarm.cli.Main %*
exit /b %ERRORLEVEL%

:no_java
echo segswarm: Java was not found; install Java 17 or later, or set JAVA_HOME 1>&2
exit /b 1
