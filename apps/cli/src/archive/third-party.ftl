<#-- The licences are those that each library's POM declares. -->
Third-party software in this archive
====================================

Libraries in lib/. Where one names several licences, see its own terms for which applies.

<#list dependencyMap as entry>
<#assign library = entry.getKey()/>
${library.artifactId} ${library.version} (${library.groupId})
<#list library.licenses as licence>
    ${licence.name?trim}<#if licence.url??>, ${licence.url?trim}</#if>
</#list>
</#list>

Inside those jars:

hls.js and Video.js, in segswarm-gateway
    Apache License 2.0; the texts are in that jar, under META-INF/resources/webjars
TeaVM's class library and runtime, in the scripts of segswarm-web
    Apache License 2.0; its java.time is ThreeTen, under the BSD 3-Clause License
@noble/hashes and @noble/ed25519, in the scripts of segswarm-web
    MIT License
JCTools, in netty-common
    Apache License 2.0
The WebRTC project's native library, in each webrtc-java jar that is named for a platform
    BSD 3-Clause License, and the licences of the libraries that are compiled into it
